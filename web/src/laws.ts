// Lists of laws, and the search for them.

import { button, byId, capitalised, count, element, fill, prose, reason } from "./dom.ts";
import type { Fact } from "./protocol.ts";

export type Cite = (citation: string) => void;

export function factList(facts: Fact[], cite: Cite, brief = false): HTMLElement {
  const items = facts.map(({ name, statement, phrases, tags }) => {
    const use = button("cite", () => cite(tags.includes("definition") ? `definition of ${name}` : name), name);
    use.title = "Cite this in the hint at the cursor";
    return element(
      "li",
      "",
      element("div", "", use, ...(brief ? [] : tags).map((tag) => element("span", "tag", tag))),
      element("div", "math", statement),
      !brief && phrases.length > 0 && element("div", "phrases", phrases.map((phrase) => `“${phrase}”`).join(", ")),
    );
  });
  return element("ul", brief ? "facts brief" : "facts", ...items);
}

/** Searches as the query is typed. Gives a function that searches again. */
export function lawSearch(search: (query: string, signal: AbortSignal) => Promise<Fact[]>, cite: Cite): () => void {
  const input = byId("query") as HTMLInputElement;
  let latest = new AbortController();
  const run = async (): Promise<void> => {
    latest.abort();
    const { signal } = (latest = new AbortController());
    const found = await search(input.value, signal).catch(reason);
    if (signal.aborted) return;
    const isList = typeof found !== "string";
    fill(byId("found-count"), ...prose(isList ? count(found.length, "result") : capitalised(found)));
    fill(byId("found"), isList && factList(found, cite));
  };
  input.addEventListener("input", () => void run());
  return () => void run();
}
