import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

const GRAMMAR = "syntaxes/relcalc.tmLanguage.json";

const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => oniguruma),
  loadGrammar: () => Promise.resolve(textmate.parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
});

/** Each coloured piece of the text, with the first word of its scope. */
async function colours(text: string): Promise<string> {
  const grammar = await registry.loadGrammar("source.relcalc");
  assert.ok(grammar);
  const found: string[] = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    for (const { startIndex, endIndex, scopes } of tokens.filter((token) => token.scopes.length > 1)) {
      found.push(`${line.slice(startIndex, endIndex).trim()}/${scopes.at(-1)?.split(".")[0]}`);
    }
  }
  return found.join(" ");
}

void test("a theorem is coloured, and the prose of its hint is not code", async () => {
  assert.equal(
    await colours('lemma (2a) "p": top-R ⊆ ⊤ -- why\nby {proof}'),
    'lemma/keyword (2a)/entity "p"/string ⊆/keyword ⊤/constant -- why/comment by/keyword {/string proof/string }/string',
  );
});

void test("the clauses of an exercise are keywords", async () => {
  assert.equal(
    await colours("exercise zig-zag: worth\n  worth 2\n  using {}"),
    "exercise/keyword zig-zag/entity worth/keyword 2/constant using/keyword {/string }/string",
  );
});

void test("a hint that is never closed ends at the next theorem", async () => {
  assert.equal(await colours("{open\ntheorem t: R"), "{/string open/string theorem/keyword t/entity");
});
