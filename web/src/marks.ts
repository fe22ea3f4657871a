// The verdicts in the editor. They move with the text until the next check replaces them.

import {
  type ChangeDesc,
  type EditorState,
  type Range as Ranged,
  RangeSet,
  StateEffect,
  StateField,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, gutter, GutterMarker, WidgetType } from "@codemirror/view";

import { button, element } from "./dom.ts";
import type { Edit, Feedback, Problem, Range, Step } from "./protocol.ts";

export type Tone = "good" | "bad" | "doubt" | "open";

const SIGNS: Record<Tone, string> = { good: "✓", bad: "✗", doubt: "!", open: "?" };

interface Mark {
  tone: Tone;
  word: string;
}

const VERDICTS: Record<Step["verdict"], Mark> = {
  proved: { tone: "good", word: "proved" },
  conditional: { tone: "doubt", word: "conditional" },
  refuted: { tone: "bad", word: "false" },
  unjustified: { tone: "doubt", word: "unjustified" },
  open: { tone: "open", word: "open" },
};

export function toneOf({ code, severity, picture }: Problem): Tone {
  if (!picture && (code === "open" || code === "unanswered" || severity === "note")) return "open";
  return severity === "warning" || code === "unjustified" || code === "idle-hint" ? "doubt" : "bad";
}

class Sign extends GutterMarker {
  constructor(readonly tone: Tone) {
    super();
  }

  override eq(other: Sign): boolean {
    return other.tone === this.tone;
  }

  override toDOM(): Node {
    return element("span", `sign ${this.tone}`, SIGNS[this.tone]);
  }
}

/** The style sheet shows the words. Were they text, a browser that joins lines could copy them into the proof. */
function labelled<E extends HTMLElement>(target: E, words: string): E {
  target.dataset.words = words;
  return target;
}

/** The verdict in words after a line, with a button if one edit mends it. */
class Badge extends WidgetType {
  constructor(
    readonly mark: Mark,
    readonly fix?: Edit,
  ) {
    super();
  }

  override eq(other: Badge): boolean {
    return other.mark.word === this.mark.word && other.mark.tone === this.mark.tone && other.fix === this.fix;
  }

  override toDOM(view: EditorView): HTMLElement {
    const { mark, fix } = this;
    const mend =
      fix &&
      labelled(
        button("inline-fix", () => applyFix(view, fix)),
        fix.title,
      );
    // The keyboard has the same button in the feedback, and a shortcut.
    if (mend) mend.tabIndex = -1;
    return element("span", "badges", labelled(element("span", `verdict ${mark.tone}`), mark.word), mend);
  }
}

interface Shown {
  feedback: Feedback;
  /** The edits that were made after the check. */
  since: ChangeDesc;
  decorations: DecorationSet;
  signs: RangeSet<Sign>;
}

function layOut(state: EditorState, feedback: Feedback): Shown {
  const decorations: Ranged<Decoration>[] = [];
  const signs = new Map<number, Tone>();
  const sign = (at: number, tone: Tone): void => {
    const { from } = state.doc.lineAt(at);
    if (tone !== "good" || !signs.has(from)) signs.set(from, tone);
  };
  const badge = (at: number, mark: Mark, fix?: Edit): void => {
    decorations.push(Decoration.widget({ widget: new Badge(mark, fix), side: 1 }).range(state.doc.lineAt(at).to));
  };
  const underline = ({ from, to }: Range, className: string, title: string): void => {
    if (from < to) decorations.push(Decoration.mark({ class: className, attributes: { title } }).range(from, to));
  };

  const problems = new Map(feedback.problems.map((problem) => [problem.range.from, problem]));
  for (const { range, verdict } of feedback.steps) {
    const problem = problems.get(range.from);
    problems.delete(range.from);
    let mark = problem?.picture ? VERDICTS.refuted : VERDICTS[verdict];
    if (problem?.code === "idle-hint") mark = { tone: "doubt", word: "idle hint" };
    sign(range.from, mark.tone);
    badge(range.to, mark, problem?.fixes[0]);
  }
  for (const { range, status, settled } of feedback.theorems.filter((theorem) => !theorem.bare)) {
    if (settled) badge(range.from, { tone: "good", word: status === "proved" ? "proved" : "refuted" });
    else if (status === "refuted") badge(range.from, VERDICTS.refuted);
    if (settled) sign(range.from, "good");
  }
  for (const problem of feedback.problems) {
    const tone = toneOf(problem);
    sign(problem.range.from, tone);
    underline(problem.range, `problem ${tone}`, problem.message);
    for (const [range, label] of problem.others) if (label) underline(range, "related", label);
  }
  for (const problem of problems.values()) {
    if (problem.fixes[0]) badge(problem.range.to, { tone: toneOf(problem), word: problem.code }, problem.fixes[0]);
  }
  return {
    feedback,
    since: state.changes().desc,
    decorations: Decoration.set(decorations, true),
    signs: RangeSet.of(
      [...signs].map(([at, tone]) => new Sign(tone).range(at)),
      true,
    ),
  };
}

export const showFeedback = StateEffect.define<Feedback | undefined>();

export const marks = StateField.define<Shown | undefined>({
  create: () => undefined,
  update(shown, { effects, changes, docChanged, state }) {
    for (const effect of effects) if (effect.is(showFeedback)) return effect.value && layOut(state, effect.value);
    if (!shown || !docChanged) return shown;
    const { feedback, since, decorations, signs } = shown;
    return {
      feedback,
      since: since.composeDesc(changes),
      decorations: decorations.map(changes),
      signs: signs.map(changes),
    };
  },
  provide: (field) => [
    EditorView.decorations.from(field, (shown) => shown?.decorations ?? Decoration.none),
    gutter({ class: "signs", markers: (view) => view.state.field(field)?.signs ?? [] }),
  ],
});

/** Where a place in the last feedback is now. */
export function locate(state: EditorState, at: number): number {
  return state.field(marks)?.since.mapPos(at) ?? 0;
}

/** Does nothing if the text that it mends has changed since. */
export function applyFix(view: EditorView, { range, insert }: Edit): void {
  if (view.state.field(marks)?.since.touchesRange(range.from, range.to) !== false) return;
  const [from, to] = [locate(view.state, range.from), locate(view.state, range.to)];
  const hole = insert.indexOf("{ ? }");
  const selection = hole < 0 ? { anchor: from + insert.length } : { anchor: from + hole + 2, head: from + hole + 3 };
  view.dispatch({ changes: { from, to, insert }, selection, scrollIntoView: true, userEvent: "input.fix" });
  view.focus();
}

/** Whether the cursor is on a line of `range`, or on one of the `reach` lines after it. */
export function isAtCursor(state: EditorState, range: Range, reach = 0): boolean {
  const line = (at: number): number => state.doc.lineAt(locate(state, at)).number;
  const cursor = state.doc.lineAt(state.selection.main.head).number;
  return line(range.from) <= cursor && cursor <= line(range.to) + reach;
}

/** The step that the cursor is in, or whose second line it is on. */
export function stepAtCursor(state: EditorState): Step | undefined {
  return state.field(marks)?.feedback.steps.findLast((step) => isAtCursor(state, step.range, 1));
}

export function problemAtCursor(state: EditorState): Problem | undefined {
  const [problems, step] = [state.field(marks)?.feedback.problems, stepAtCursor(state)];
  return (
    problems?.find(({ range }) => isAtCursor(state, range)) ??
    problems?.find(({ range }) => range.from === step?.range.from)
  );
}
