// The panel that says what is wrong, and what a proved step used.

import { button, byId, capitalised, type Child, count, element, fill, prose } from "./dom.ts";
import type { Editor } from "./editor.ts";
import { showTab } from "./layout.ts";
import { applyFix, locate, marks, problemAtCursor, stepAtCursor, toneOf } from "./marks.ts";
import { picture } from "./picture.ts";
import type { Feedback, Problem, Step } from "./protocol.ts";

const MAX_QUOTED = 30;

/** In an exercise, a hole is the question: its hint is a click away, and is not shown before. */
export function withoutSpoilers(feedback: Feedback): Feedback {
  const veil = (problem: Problem): Problem => {
    const [fix] = problem.fixes;
    if (problem.code !== "open" || problem.picture || !fix) return problem;
    const notes = problem.notes.filter((note) => !note.includes(fix.insert));
    return { ...problem, notes, fixes: [{ ...fix, title: "Fill it in for me" }] };
  };
  return { ...feedback, problems: feedback.problems.map(veil) };
}

export class FeedbackPanel {
  private cards = new Map<Problem, HTMLElement>();
  /** The card of the problem at the cursor. */
  private current: HTMLElement | undefined;

  /** `expander` gives what expands a step, where that is allowed. */
  constructor(
    private readonly editor: Editor,
    private readonly expander: (step: Step) => (() => void) | undefined,
  ) {
    const { view } = editor;
    view.dom.addEventListener("click", ({ target }) => {
      if (!(target instanceof Element && target.matches(".verdict"))) return;
      view.dispatch({ selection: { anchor: view.posAtDOM(target) } });
      this.reveal();
    });
  }

  /** `success` is shown if all is well. */
  show(feedback: Feedback, success: Child[]): void {
    const { problems, theorems, steps, omitted, accepted } = feedback;
    const proved = steps.filter((step) => step.verdict === "proved").length;
    const parts = [
      steps.length > 0 && `${proved} of ${count(steps.length, "step")} proved`,
      problems.length > 0 && `${count(problems.length + omitted, "thing")} to look at`,
    ].filter(Boolean);
    const isDone = accepted && theorems.length > 0;
    status(isDone ? "good" : "plain", parts.join(" · ") || (isDone ? "All correct" : "Nothing to check yet"));

    this.cards = new Map(problems.map((problem) => [problem, this.card(problem)]));
    const pictures = theorems.flatMap((theorem) => (theorem.picture ? picture(theorem.picture) : []));
    const example = "theorem mine: R ∩ S ⊆ R ∪ S\nby { ? }";
    fill(
      byId("problems"),
      isDone && element("article", "card good", ...success, ...pictures),
      theorems.length + problems.length === 0 &&
        element("div", "aside", element("p", "", "A theorem looks like this:"), element("pre", "", example)),
      ...this.cards.values(),
      omitted > 0 && element("p", "aside", `${omitted} more are not shown.`),
    );
    this.follow();
  }

  fail(message: string, retry: () => void): void {
    status("bad", "Not checked");
    this.clear(
      element("article", "card bad", element("p", "", `${capitalised(message)}.`), button("", retry, "Try again")),
    );
  }

  clear(...children: Child[]): void {
    this.cards.clear();
    fill(byId("problems"), ...children);
    fill(byId("step"));
    fill(byId("here"));
  }

  /** Brings forward what concerns the cursor. */
  follow(): void {
    const { state } = this.editor.view;
    if (!state.field(marks)) return;
    const [step, current] = [stepAtCursor(state), problemAtCursor(state)];
    fill(byId("step"), step?.verdict === "proved" && !current && this.derivation(step));
    for (const [problem, card] of this.cards) card.classList.toggle("current", problem === current);
    // Only the panel scrolls: on a narrow screen, to scroll the page would hide the editor.
    const card = current && this.cards.get(current);
    if (card === this.current) return;
    this.current = card;
    if (card) byId("feedback").scrollTo({ top: card.offsetTop - 16 });
    fill(byId("here"), current && button(toneOf(current), () => this.reveal(), ...prose(capitalised(current.message))));
  }

  private reveal(): void {
    showTab("feedback");
    (this.current ?? byId("step")).scrollIntoView({ block: "nearest" });
  }

  private place(at: number): HTMLElement {
    const { view } = this.editor;
    const line = view.state.doc.lineAt(locate(view.state, at)).number;
    return button("quiet place", () => this.editor.goTo(locate(view.state, at)), `line ${line}`);
  }

  private card(problem: Problem): HTMLElement {
    const { message, label, others, notes, fixes, range } = problem;
    const { doc } = this.editor.view.state;
    const elsewhere = others.flatMap(([{ from, to }, remark]) => {
      const quoted = to - from <= MAX_QUOTED ? `, at \`${doc.sliceString(from, to)}\`` : "";
      return remark ? `line ${doc.lineAt(from).number}${quoted}: ${remark}` : [];
    });
    const remarks = [...notes, ...elsewhere];
    const mend = fixes.map((fix) => button("fix", () => applyFix(this.editor.view, fix), fix.title));
    return element(
      "article",
      `card ${toneOf(problem)}`,
      element("header", "", element("h3", "", ...prose(capitalised(message))), this.place(range.from)),
      label && element("p", "label", ...prose(label)),
      problem.picture && picture(problem.picture),
      remarks.length > 0 && element("ul", "notes", ...remarks.map((remark) => element("li", "", ...prose(remark)))),
      mend.length > 0 && element("div", "fixes", ...mend),
    );
  }

  private derivation(step: Step): HTMLElement {
    const uses = step.uses.flatMap(([law, instance]) => [element("dt", "", law), element("dd", "math", instance)]);
    const others = step.laws.filter((law) => !step.uses.some(([name]) => name === law));
    const expand = this.expander(step);
    return element(
      "article",
      "card good",
      element("header", "", element("h3", "", "This step is proved"), this.place(step.range.from)),
      uses.length > 0 && element("dl", "uses", ...uses),
      others.length > 0 && element("p", "label", `${uses.length > 0 ? "Also uses" : "Uses"} ${others.join(", ")}.`),
      expand && step.laws.length > 1 && element("div", "fixes", button("", expand, "Expand into single laws")),
    );
  }
}

export function status(tone: "good" | "bad" | "plain" | "busy", text: string): void {
  const line = byId("status");
  line.className = tone;
  // A screen reader would repeat it after every key.
  if (line.textContent !== text) line.textContent = text;
}
