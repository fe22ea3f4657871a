// Colours the text. This only has to look right: the checker does the reading.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

interface State {
  braces: number;
  nameIsNext: boolean;
}

const DECLARES = /^(theorem|lemma|axiom|exercise|definition)$/;

function hint(stream: StringStream, state: State): string {
  do {
    const next = stream.next();
    state.braces += Number(next === "{") - Number(next === "}");
  } while (state.braces > 0 && !stream.eol());
  return "meta";
}

export function language(keywords: string[]): Extension {
  const token = (stream: StringStream, state: State): string | null => {
    // A brace that is still open should not discolour the rest of the file.
    if (stream.sol() && stream.match(/^(qed|theorem|lemma|exercise)\b/, false)) state.braces = 0;
    if (state.braces > 0 || stream.peek() === "{") return hint(stream, state);
    if (stream.eatSpace()) return null;
    if (stream.match(/^--.*/)) return "comment";
    if (stream.match(/^"[^"]*"?/)) return "string";
    if (state.nameIsNext) {
      state.nameIsNext = false;
      if (stream.match(/^(\([^)\s]*\)|[^\s:("]+)/)) return "labelName";
    }
    if (!stream.match(/^[\p{L}\p{N}_']+(-\p{L}+)*/u)) {
      return /[()⟨⟩,:]/.test(stream.next() ?? "") ? null : "operator";
    }
    const word = stream.current();
    state.nameIsNext = DECLARES.test(word);
    return keywords.includes(word) ? "keyword" : null;
  };
  const colours = HighlightStyle.define([
    { tag: tags.keyword, class: "keyword" },
    { tag: tags.comment, class: "comment" },
    { tag: [tags.meta, tags.string], class: "hint" },
    { tag: tags.labelName, class: "law-name" },
    { tag: tags.operator, class: "operator" },
  ]);
  const startState = (): State => ({ braces: 0, nameIsNext: false });
  const languageData = { commentTokens: { line: "--" }, closeBrackets: { brackets: ["(", "{", "⟨"] } };
  return [StreamLanguage.define({ startState, token, languageData }), syntaxHighlighting(colours)];
}
