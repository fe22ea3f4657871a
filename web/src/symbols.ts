// Three ways to enter a symbol: its button, its command, and its ASCII spelling.

import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { EditorView } from "@codemirror/view";

import { button, byId, element, fill, rove } from "./dom.ts";
import type { Catalogue } from "./protocol.ts";

/** In the order of the buttons. The commands are LaTeX's where it has one. */
const SYMBOLS: [symbol: string, ...commands: string[]][] = [
  ["∘", "circ", "comp"],
  ["˘", "conv", "breve", "smile"],
  ["∩", "cap", "meet"],
  ["∪", "cup", "join"],
  ["⊆", "subseteq"],
  ["⊇", "supseteq"],
  ["≡", "equiv", "iff"],
  ["⇒", "implies", "Rightarrow"],
  ["⇐", "impliedby", "Leftarrow"],
  ["∧", "wedge", "land", "and"],
  ["∨", "vee", "lor", "or"],
  ["¬", "neg", "lnot", "not"],
  ["→", "to", "rightarrow"],
  ["⁺", "plus"],
  ["⊤", "top"],
  ["⊥", "bot"],
  ["≠", "neq"],
  ["μ", "mu"],
  ["ν", "nu"],
  ["∀", "forall"],
  ["∃", "exists"],
  ["⟨", "langle"],
  ["⟩", "rangle"],
  ["•", "bullet"],
];

const PUNCTUATION = [
  { unicode: "⟨", ascii: "(", name: "open a binder" },
  { unicode: "⟩", ascii: ")", name: "close a binder" },
  { unicode: "•", ascii: "assume:", name: "new assumption" },
];

const COMMANDS = new Map(SYMBOLS.flatMap(([symbol, ...names]) => names.map((name) => [name, symbol] as const)));

/** The letters after a backslash that end `before`, unless they may well be a factor: `R\S`, `R\top`. */
function command(before: string): string | undefined {
  const [, operand, word] = /([\p{L}\p{N})⟩'⊤⊥/*˘~⁺+]?)\\([A-Za-z]*)$/u.exec(before) ?? [];
  if (word === undefined || /^[A-Z]$/.test(word)) return undefined;
  return operand && (word.length < 2 || /^(top|bot)$/.test(word)) ? undefined : word;
}

export function completeSymbol({ state, pos }: CompletionContext): CompletionResult | null {
  const word = command(state.sliceDoc(Math.max(0, pos - 20), pos));
  if (word === undefined) return null;
  const matches = [...COMMANDS].filter(([name]) => name.startsWith(word));
  matches.sort(([a], [b]) => Number(b === word) - Number(a === word));
  const options = matches.map(([name, symbol]) => ({ label: `\\${name}`, detail: symbol, apply: symbol }));
  return { from: pos - word.length - 1, options, filter: false };
}

/** A whole command turns into its symbol at the first character that is not a letter. */
export const replaceCommands = EditorView.inputHandler.of((view, from, to, text) => {
  if (!/^[^\p{L}]$/u.test(text)) return false;
  const word = command(view.state.sliceDoc(Math.max(0, from - 20), from)) ?? "";
  const symbol = COMMANDS.get(word);
  if (!symbol) return false;
  // After these, a space only ends the command.
  const insert = text === " " && "∘¬→μν∀∃⟨".includes(symbol) ? symbol : symbol + text;
  const start = from - word.length - 1;
  view.dispatch({
    changes: { from: start, to, insert },
    selection: { anchor: start + insert.length },
    userEvent: "input.type",
  });
  return true;
});

/** Fills the row of buttons, and the table in the help. */
export function showSymbols(catalogue: Catalogue, insert: (text: string) => void): void {
  const rows = SYMBOLS.map(([symbol, word = ""]) => {
    const known = [...catalogue.symbols, ...PUNCTUATION].find(({ unicode }) => unicode === symbol);
    return { symbol, command: `\\${word}`, name: known?.name ?? word, ascii: known?.ascii ?? "" };
  });
  const keys = rows.map(({ symbol, command, name, ascii }) => {
    const key = button("key", () => insert(symbol), symbol);
    key.ariaLabel = name;
    key.title = `${name}: type ${command} or ${ascii}`;
    // The editor keeps the focus, and a phone keeps its keyboard.
    key.addEventListener("mousedown", (event) => event.preventDefault());
    return key;
  });
  fill(byId("symbols"), ...keys);
  rove(byId("symbols"));
  const cell = (text: string): HTMLElement => element("td", "math", text);
  fill(
    byId("notation"),
    ...rows.map((row) =>
      element("tr", "", cell(row.symbol), cell(row.ascii), cell(row.command), element("td", "", row.name)),
    ),
  );
}
