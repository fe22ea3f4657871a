// The text editor.

import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, Transaction } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

import { language } from "./language.ts";
import { applyFix, locate, marks, problemAtCursor } from "./marks.ts";
import type { Catalogue, Fact } from "./protocol.ts";
import { completeSymbol, replaceCommands } from "./symbols.ts";

const HINT_WORDS = ["assumption", "definition", "indirect equality"];

export interface Listener {
  /** The user has changed the text. */
  edited(): void;
  moved(): void;
}

/** The opening brace of the hint that `at` is in, and the text from there. */
function hintBefore(state: EditorState, at: number): string | undefined {
  return /\{[^{}]*$/.exec(state.sliceDoc(Math.max(0, at - 1000), at))?.[0];
}

function completeLaw(context: CompletionContext, listed: Fact[], library: Fact[]): CompletionResult | null {
  const word = context.matchBefore(/[\\\p{L}\p{N}-]*/u);
  if (!word || hintBefore(context.state, context.pos) === undefined) return null;
  // A capital starts a variable, and a backslash a symbol.
  if (!context.explicit && !/^[a-z][^\\]+$/.test(word.text)) return null;
  const facts = [...listed, ...(context.state.field(marks)?.feedback.facts ?? []), ...library];
  const statements = new Map(facts.toReversed().map((fact) => [fact.name, fact.statement]));
  const names = [...new Set([...facts.map((fact) => fact.name), ...HINT_WORDS])];
  const matches = names.filter((name) => `-${name}`.includes(`-${word.text}`));
  const rank = (name: string): number => Number(name !== word.text) + Number(!name.startsWith(word.text));
  matches.sort((a, b) => rank(a) - rank(b));
  return {
    from: word.from,
    options: matches.map((label) => ({ label, detail: statements.get(label) })),
    filter: false,
  };
}

function fixAtCursor(view: EditorView): boolean {
  const fix = problemAtCursor(view.state)?.fixes[0];
  if (fix) applyFix(view, fix);
  return true;
}

function nextProblem(view: EditorView): boolean {
  const { state } = view;
  const places = state.field(marks)?.feedback.problems.map(({ range }) => locate(state, range.from)) ?? [];
  const anchor = places.find((at) => at > state.selection.main.head) ?? places[0];
  if (anchor !== undefined) view.dispatch({ selection: { anchor }, scrollIntoView: true });
  return true;
}

export class Editor {
  readonly view: EditorView;
  private readonly extensions: Extension;
  /** The laws that the exercise lists, which completion offers first. */
  private listed: Fact[] = [];

  constructor(parent: HTMLElement, catalogue: Catalogue, listener: Listener) {
    this.extensions = [
      lineNumbers(),
      marks,
      history(),
      highlightActiveLine(),
      highlightSpecialChars(),
      bracketMatching(),
      replaceCommands,
      closeBrackets(),
      language(catalogue.keywords),
      autocompletion({
        override: [completeSymbol, (context) => completeLaw(context, this.listed, catalogue.library)],
        icons: false,
      }),
      // Tab never indents, so that it always leads out of the editor.
      keymap.of([
        { key: "Tab", run: acceptCompletion },
        { key: "Mod-.", run: fixAtCursor },
        { key: "F8", run: nextProblem },
        ...closeBracketsKeymap,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Proof" }),
      EditorView.updateListener.of(({ docChanged, selectionSet, transactions }) => {
        if (docChanged && !transactions.some((change) => change.annotation(Transaction.remote))) listener.edited();
        if (selectionSet) listener.moved();
      }),
    ];
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts afresh, so that undo cannot bring back another document's text. */
  open(text: string, listed: Fact[]): void {
    this.listed = listed;
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
  }

  /** One change that can be undone. A `remote` one is not reported as an edit. */
  replace(text: string, remote = false): void {
    const { state } = this.view;
    const insert = state.toText(text);
    const line = Math.min(state.doc.lineAt(state.selection.main.head).number, insert.lines);
    this.view.dispatch({
      changes: { from: 0, to: state.doc.length, insert },
      selection: { anchor: insert.line(line).to },
      annotations: [isolateHistory.of("full"), Transaction.remote.of(remote)],
    });
  }

  insert(text: string): void {
    this.view.dispatch(this.view.state.replaceSelection(text), { scrollIntoView: true, userEvent: "input" });
    this.view.focus();
  }

  /** Adds a law to the hint on the cursor's line, in place of a hole. Says whether there is a hint. */
  cite(name: string): boolean {
    const { state } = this.view;
    const { head } = state.selection.main;
    const [line, before] = [state.doc.lineAt(head), hintBefore(state, head)];
    const open = before === undefined ? line.from + line.text.indexOf("{") : head - before.length;
    const inside = /^\{([^{}]*)\}/.exec(state.sliceDoc(open, open + 10_000))?.[1];
    if (inside === undefined) return false;
    const kept = inside.trim();
    const hint = kept.includes("?") ? kept.replace("?", () => name) : [kept, name].filter(Boolean).join(", ");
    this.view.dispatch({
      changes: { from: open + 1, to: open + 1 + inside.length, insert: ` ${hint} ` },
      selection: { anchor: open + 2 + hint.length },
      scrollIntoView: true,
    });
    this.view.focus();
    return true;
  }

  goTo(anchor: number): void {
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }
}
