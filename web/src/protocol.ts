// What the page and the checker say to each other. `src/playground` has the other side.

export interface Range {
  from: number;
  to: number;
}

export interface Edit {
  title: string;
  range: Range;
  insert: string;
}

export interface Work {
  text: string;
  exercise: string | undefined;
}

/** A law or a definition. */
export interface Fact {
  name: string;
  statement: string;
  phrases: string[];
  tags: string[];
}

export interface Lesson {
  name: string;
  section: string;
  prose: string[];
  statement: string;
  worth: number;
  rules: string[];
  facts: Fact[];
  starter: string;
}

export interface Catalogue {
  symbols: { name: string; unicode: string; ascii: string }[];
  keywords: string[];
  library: Fact[];
  course: Lesson[];
}

export interface Theorem {
  range: Range;
  status: "proved" | "refuted" | "unproved";
  settled: boolean;
  bare: boolean;
  picture: string | null;
}

export interface Step {
  range: Range;
  verdict: "proved" | "conditional" | "refuted" | "unjustified" | "open";
  uses: [law: string, instance: string][];
  laws: string[];
}

export interface Problem {
  range: Range;
  severity: "error" | "warning" | "note";
  code: string;
  message: string;
  label: string;
  others: [Range, label: string][];
  notes: string[];
  fixes: Edit[];
  picture: string | null;
}

export interface Feedback {
  theorems: Theorem[];
  steps: Step[];
  problems: Problem[];
  omitted: number;
  facts: Fact[];
  accepted: boolean;
}

/** Each kind of request, with its arguments and its answer. */
export interface Calls {
  catalogue: [object, Catalogue];
  check: [{ work: Work }, Feedback];
  search: [{ work: Work; query: string }, Fact[]];
  expand: [{ work: Work; at: number }, Edit];
  format: [{ text: string; ascii: boolean }, string];
  decode: [{ bytes: number[] }, string];
}

export interface Question {
  module: WebAssembly.Module;
  request: string;
}

/** After a `crash` the instance is not to be used again. */
export type Answer = { value: unknown } | { error: string } | { crash: string };
