// Runs the TextMate grammar in the engine that VS Code uses.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const read = (path) => readFileSync(new URL(path, import.meta.url));
await oniguruma.loadWASM(read("../node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("../syntaxes/prolog.tmLanguage.json")),
});
const grammar = await registry.loadGrammar("source.prolog");

/** The innermost scope of each token, by its text. */
function scopes(line) {
  const { tokens } = grammar.tokenizeLine(line, textmate.INITIAL);
  return Object.fromEntries(
    tokens.map((token) => [line.slice(token.startIndex, token.endIndex), token.scopes.at(-1).replace(".prolog", "")]),
  );
}

test("a character code opens no quote and no comment", () => {
  const found = scopes("p([0'a, 0''', 0'%, 0'\"], last).");
  for (const code of ["0'a", "0'''", "0'%", "0'\""]) assert.equal(found[code], "constant.numeric.character");
  assert.equal(found.last, "constant.other.atom");
});

test("the dots of =.. end no clause", () => {
  const found = scopes("p(T) :- T =.. L.");
  assert.deepEqual([found["=.."], found["."], found[":-"]], ["keyword.operator", "punctuation.terminator", "keyword.control"]);
});

test("dicts have a tag and keys", () => {
  const found = scopes(" X = point{x: 1}.size,");
  assert.deepEqual([found.point, found.size], ["entity.name.type.dict", "variable.other.property"]);
});

test("back quotes hold text", () => {
  const found = scopes(" p(`a. % b`, c)");
  assert.deepEqual([found["a. % b"], found.c], ["string.quoted.other", "constant.other.atom"]);
});

test("a specification is code inside a comment", () => {
  const found = scopes("/*@ false :- next(X, X).*/ after");
  assert.deepEqual([found.next, found["*/"]], ["entity.name.function", "comment.block"]);
});
