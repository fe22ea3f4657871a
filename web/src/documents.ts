// All that can be opened: examples, exercises and the user's own proofs. An id is also the fragment
// of the page's address.

import fusion from "../../proofs/fusion.calc?raw";
import paper from "../../proofs/starth-root.calc?raw";
import welcome from "../examples/welcome.calc?raw";
import type { Lesson, Work } from "./protocol.ts";
import type { Store } from "./storage.ts";

export interface Doc {
  id: string;
  kind: "example" | "exercise" | "own" | "shared";
  title: string;
  text: string;
  /** What Reset goes back to. */
  original?: string;
  lesson?: Lesson | undefined;
}

/** Each paragraph of comment on one line, for the editor to wrap at its own width. */
function reflowed(text: string): string {
  return text.replace(/^-- .*(\n-- .*)+/gm, (paragraph) => paragraph.replaceAll("\n-- ", " "));
}

export const EXAMPLES = [
  { id: "example/welcome", title: "Start here", original: welcome },
  { id: "example/starth-root", title: "Strongly connected components", original: reflowed(paper) },
  { id: "example/fusion", title: "Fixed points and fusion", original: reflowed(fusion) },
] as const;

export const BLANK = "-- State a theorem, or just write a calculation.\n";

export function lessonId(lesson: Lesson): string {
  return `course/${lesson.name}`;
}

export class Documents {
  constructor(
    private readonly store: Store,
    readonly course: Lesson[],
  ) {}

  find(id: string): Doc | undefined {
    const saved = this.store.load(id);
    const lesson = this.course.find((lesson) => lessonId(lesson) === id);
    if (lesson) {
      const original = lesson.starter;
      return { id, kind: "exercise", title: lesson.name, text: saved?.text ?? original, original, lesson };
    }
    const example = EXAMPLES.find((example) => example.id === id);
    if (example) return { ...example, kind: "example", text: saved?.text ?? example.original };
    if (!saved || !id.startsWith("proof/")) return undefined;
    return { id, kind: "own", title: titleOf(saved.text), text: saved.text, lesson: this.lesson(saved.exercise) };
  }

  welcome(): Doc {
    const [first] = EXAMPLES;
    return this.find(first.id) ?? { ...first, kind: "example", text: first.original };
  }

  /** It is kept nowhere until it is edited, and then as a new proof. */
  shared(id: string, { text, exercise }: Work): Doc {
    return { id, kind: "shared", title: "Shared proof", text, lesson: this.lesson(exercise) };
  }

  /** A proof of the user's own that is yet to be saved. */
  fresh(text: string, lesson?: Lesson): Doc {
    const id = `proof/${Date.now().toString(36)}${Math.random().toString(36).slice(2, 6)}`;
    return { id, kind: "own", title: titleOf(text), text, lesson };
  }

  own(): Doc[] {
    return this.store.list("proof").flatMap((id) => this.find(id) ?? []);
  }

  save({ id, text, lesson }: Doc): boolean {
    return this.store.save(id, { text, exercise: lesson?.name, solved: this.store.load(id)?.solved, unchecked: true });
  }

  /** Notes the verdict on an answer, if it is still the one that is saved. */
  record(id: string, text: string, solved: boolean): void {
    const saved = this.store.load(id);
    if (saved?.text === text) this.store.save(id, { text: saved.text, solved });
  }

  progress(lesson: Lesson): "new" | "started" | "solved" {
    const saved = this.store.load(lessonId(lesson));
    if (!saved || saved.text === lesson.starter) return "new";
    return saved.solved ? "solved" : "started";
  }

  /** The answers that were left before their check had finished. */
  unchecked(): Doc[] {
    return this.store.list("course").flatMap((id) => (this.store.load(id)?.unchecked ? (this.find(id) ?? []) : []));
  }

  /** All the answers, as one file for `relcalc grade`. */
  submission(): string {
    const answered = this.course.filter((lesson) => this.progress(lesson) !== "new");
    const answers = answered.map((lesson) => this.find(lessonId(lesson))?.text.trim());
    return ["-- Answers to the relcalc course.", ...answers].join("\n\n") + "\n";
  }

  private lesson(name: string | undefined): Lesson | undefined {
    return this.course.find((lesson) => lesson.name === name);
  }
}

/** The name of the first theorem. */
export function titleOf(text: string): string {
  return /^[ \t]*(?:theorem|lemma|exercise)[ \t]+([^\s:"]{1,60})/m.exec(text)?.[1] ?? "untitled";
}
