// Runs the TextMate grammar as VS Code does.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const FILE = "xebnf.tmLanguage.json";
const LANGUAGES = "../../../grammars/languages";

const engine = readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const grammar = new Registry({
  onigLib: loadWASM(engine).then(() => ({ createOnigScanner, createOnigString })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(FILE, "utf8"), FILE)),
}).loadGrammar("source.xebnf");

/** Each piece that is not blank, with its innermost scope. */
async function pieces(text: string): Promise<[string, string][]> {
  const [loaded, all]: [Awaited<typeof grammar>, [string, string][]] = [await grammar, []];
  assert(loaded);
  let stack = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = loaded.tokenizeLine(line, stack);
    for (const { startIndex, endIndex, scopes } of tokens) {
      const piece = line.slice(startIndex, endIndex).trim();
      if (piece) all.push([piece, (scopes.at(-1) ?? "").replace(".xebnf", "")]);
    }
    stack = ruleStack;
  }
  return all;
}

const CASES: [text: string, piece: string, scope: string][] = [
  ["sum : a ;", "sum", "entity.name.function"],
  ["list<item> : item ;", "list", "entity.name.function"],
  ["größe\n  : a ;", "größe", "entity.name.function"],
  ["s : left=a ;", "left", "variable.parameter.label"],
  ["s : NUMBER ;", "NUMBER", "variable.other.constant"],
  ["s : Name ;", "Name", "variable.other"],
  ["s : a -> Kind ;", "Kind", "entity.name.type"],
  ['s : "//" a ;', "a", "variable.other"],
  ['s : "\\"" a ;', "a", "variable.other"],
  ['s : "open\nt : a ;', "t", "entity.name.function"],
  ["s : a<2,3> ;", "2", "constant.numeric"],
  ["s : a /* b\nc */ d ;", "c", "comment.block"],
  ["# note", "# note", "comment.line"],
  ["%token A /#\\/(?&digit)/ ;", "digit", "variable.other.fragment"],
  ["%token A /(?x) a\n b / ;", "b", "string.regexp"],
  ["%token A /a/ not before /b/ ;", "not before", "keyword.other"],
  ['%token A "a" -> push(m) ;', "push", "keyword.other"],
  ["%left A ;", "%left", "keyword.control"],
];

for (const [text, piece, scope] of CASES) {
  void test(`${piece} in ${JSON.stringify(text)}`, async () => {
    assert.deepEqual(
      (await pieces(text)).find((it) => it[0] === piece),
      [piece, scope],
    );
  });
}

void test("no string or comment of a shipped grammar runs on", async () => {
  const names = readdirSync(LANGUAGES).filter((name) => name.endsWith(".xebnf"));
  assert(names.length > 5);
  for (const name of names) {
    const all = await pieces(readFileSync(`${LANGUAGES}/${name}`, "utf8"));
    const plain = all.filter(([, scope]) => scope === "source").map(([piece]) => piece);
    assert.match(plain.join(""), /^[()[\]{}<>,;\s-]*;[\s}]*$/, name);
  }
});
