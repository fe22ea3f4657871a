// The open document: keeps it saved and checked, and the address in step with it.

import type { Checker } from "./checker.ts";
import { type Doc, Documents, lessonId, titleOf } from "./documents.ts";
import { byId, capitalised, type Child, count, dismiss, element, notify, prose, reason } from "./dom.ts";
import { Editor } from "./editor.ts";
import { FeedbackPanel, status, withoutSpoilers } from "./feedback.ts";
import { locate, showFeedback } from "./marks.ts";
import { link, showBrief, showNavigation } from "./navigation.ts";
import type { Catalogue, Step, Work } from "./protocol.ts";
import { MAX_TEXT_BYTES, SHARE, unpack } from "./share.ts";
import type { Store } from "./storage.ts";

/** The pause in typing after which the text is checked. */
const PAUSE_MILLISECONDS = 80;
/** A check that is quicker than this is not announced. */
const SLOW_MILLISECONDS = 400;

export function complain(error: unknown): void {
  notify("bad", ...prose(`${capitalised(reason(error))}.`));
}

export class Workspace {
  readonly editor: Editor;
  readonly documents: Documents;
  doc: Doc;
  private readonly panel: FeedbackPanel;
  private latest = new AbortController();

  constructor(
    readonly checker: Checker,
    private readonly store: Store,
    catalogue: Catalogue,
  ) {
    this.documents = new Documents(store, catalogue.course);
    this.doc = this.documents.welcome();
    this.editor = new Editor(byId("editor"), catalogue, {
      edited: () => this.edited(),
      moved: () => this.panel.follow(),
    });
    // To expand a step of an exercise would be to do the exercise.
    this.panel = new FeedbackPanel(this.editor, (step) =>
      this.doc.lesson ? undefined : () => void this.expand(step).catch(complain),
    );
    store.watch((id) => this.changedElsewhere(id));
  }

  get work(): Work {
    return { text: this.editor.text, exercise: this.doc.lesson?.name };
  }

  /** Opens what the address names or, failing that, what was open last. */
  async followAddress(): Promise<void> {
    const id = location.hash.slice(1);
    try {
      const doc = id.startsWith(SHARE) ? this.documents.shared(id, await unpack(id)) : this.documents.find(id);
      if (location.hash.slice(1) !== id) return;
      if (!doc && id)
        throw new Error("this address names nothing that is kept in this browser; to pass a proof on, use Share");
      this.open(doc ?? this.lastOpen());
    } catch (error) {
      this.open(this.lastOpen());
      notify("bad", `${capitalised(reason(error))}. Your own work is untouched.`);
    }
  }

  /** Opens a text as a new proof of the user's own. */
  create(text: string): void {
    const doc = this.documents.fresh(text);
    history.pushState(null, "", `#${doc.id}`);
    this.open(doc);
    this.edited();
    this.editor.goTo(this.editor.text.length);
  }

  remove(): void {
    this.store.remove(this.doc.id);
    this.open(this.documents.own().at(-1) ?? this.documents.welcome());
  }

  readonly cite = (citation: string): void => {
    if (!this.editor.cite(citation)) notify("info", ...prose("To cite a law, first put the cursor in a hint: `{ }`."));
  };

  private lastOpen(): Doc {
    return this.documents.find(this.store.setting("last") ?? "") ?? this.documents.welcome();
  }

  private open(doc: Doc): void {
    this.doc = doc;
    this.editor.open(doc.text, doc.lesson?.facts ?? []);
    this.panel.clear();
    dismiss();
    if (doc.kind === "shared")
      notify("info", "This proof came with the link. Edit it, and you get a copy of your own.");
    showBrief(this.documents.course, doc.lesson, this.cite);
    this.announce();
    document.querySelector("nav [aria-current]")?.scrollIntoView({ block: "nearest" });
    this.schedule(0);
  }

  /** Tells the address, the title and the lists which document is open. */
  private announce(): void {
    const { id, kind, title } = this.doc;
    if (location.hash !== `#${id}`) history.replaceState(null, "", `#${id}`);
    if (kind !== "shared") this.store.set("last", id);
    document.title = `${title} · relcalc`;
    byId("title").textContent = title;
    byId("reset").hidden = this.doc.original === undefined;
    byId("delete").hidden = kind !== "own";
    showNavigation(this.documents, id);
  }

  private edited(): void {
    const [before, text] = [this.doc, this.editor.text];
    if (before.kind === "shared") {
      this.doc = this.documents.fresh(text, before.lesson);
      notify("info", "Your copy is kept under “Your proofs”.");
    } else this.doc = { ...before, text, title: before.kind === "own" ? titleOf(text) : before.title };
    if (!this.documents.save(this.doc)) {
      notify(
        "bad",
        "This browser's storage is full or blocked, so your work is not being kept. Download it before you leave.",
      );
    }
    if (this.doc.id !== before.id || this.doc.title !== before.title) this.announce();
    this.schedule(PAUSE_MILLISECONDS);
  }

  private changedElsewhere(id: string): void {
    const text = id === this.doc.id ? this.documents.find(id)?.text : undefined;
    if (text !== undefined && text !== this.editor.text) {
      this.editor.replace(text, true);
      this.schedule(PAUSE_MILLISECONDS);
    }
    showNavigation(this.documents, this.doc.id);
  }

  private schedule(milliseconds: number): void {
    this.latest.abort();
    const { signal } = (this.latest = new AbortController());
    byId("feedback").ariaBusy = "true";
    window.setTimeout(() => void (signal.aborted || this.check(signal)), milliseconds);
  }

  private async check(signal: AbortSignal): Promise<void> {
    const [{ id, kind }, work] = [this.doc, this.work];
    const slow = window.setTimeout(() => signal.aborted || status("busy", "Checking…"), SLOW_MILLISECONDS);
    const feedback =
      new Blob([work.text]).size > MAX_TEXT_BYTES
        ? "the playground checks at most 1 MiB of text; the command line takes more"
        : await this.checker
            .ask("check", { work }, signal)
            .then((all) => (work.exercise ? withoutSpoilers(all) : all), reason);
    window.clearTimeout(slow);
    if (signal.aborted) return;
    const failed = typeof feedback === "string";
    this.editor.view.dispatch({ effects: showFeedback.of(failed ? undefined : feedback) });
    if (failed) this.panel.fail(feedback, () => this.schedule(0));
    else this.panel.show(feedback, this.success());
    if (kind === "exercise") this.documents.record(id, work.text, !failed && feedback.accepted);
    showNavigation(this.documents, id);
    byId("feedback").ariaBusy = "false";
    await this.catchUp(signal);
  }

  /** Brings the progress up to date with answers that were left before their verdict came. */
  private async catchUp(signal: AbortSignal): Promise<void> {
    for (const { id, text, lesson } of this.documents.unchecked()) {
      const work = { text, exercise: lesson?.name };
      const feedback = await this.checker.ask("check", { work }, signal).catch(() => undefined);
      if (signal.aborted) return;
      this.documents.record(id, text, feedback?.accepted ?? false);
      showNavigation(this.documents, this.doc.id);
    }
  }

  private success(): Child[] {
    const { lesson, kind } = this.doc;
    if (!lesson || kind !== "exercise") {
      return [
        element("h3", "", "Everything is proved"),
        element("p", "label", "Put the cursor on a step to see what it used."),
      ];
    }
    const { course } = this.documents;
    const at = course.indexOf(lesson);
    const next = [...course.slice(at + 1), ...course.slice(0, at)].find(
      (it) => this.documents.progress(it) !== "solved",
    );
    return [
      element("h3", "", `Solved, for ${count(lesson.worth, "point")}`),
      next
        ? element("div", "fixes", link(lessonId(next), "button primary", `Next: ${next.name}`))
        : element("p", "label", "That completes the course."),
    ];
  }

  private async expand(step: Step): Promise<void> {
    const { view } = this.editor;
    const before = view.state;
    const { range, insert } = await this.checker.ask("expand", {
      work: this.work,
      at: locate(before, step.range.from),
    });
    if (view.state.doc === before.doc) view.dispatch({ changes: { ...range, insert } });
    view.focus();
  }
}
