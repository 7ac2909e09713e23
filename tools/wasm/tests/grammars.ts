import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, GrammarError } from "xebnf";
import { thrown } from "./support.js";

test("a fault has its place and its fix in the grammar as it was saved", () => {
  const grammar = '\ufeff// 😀\r\nlist : "😀" itme* ;\r\nitem : ID ;\r\n';
  const error = thrown(GrammarError, () => compile(grammar));
  const fault = error.diagnostics.find((it) => it.code === "undefined-name");
  assert.deepEqual([fault?.start, fault?.end, fault?.line, fault?.column], [20, 24, 2, 13]);
  const edit = fault?.fixes[0]?.edits[0];
  assert.deepEqual([edit?.start, edit?.end, edit?.text], [20, 24, "item"]);
  assert.match(error.message, /itme/);
});

test("a conflict is a warning, with an example", () => {
  const [warning] = compile('s : "if" s [ "else" s ] | ID ;').warnings;
  assert.equal(warning?.severity, "warning");
  assert.match(warning.drawing, /example/);
});

test("a grammar finds its other files, and says which is missing", () => {
  const grammar = '%extends "./base.ebnf" ; item : %super | NUMBER ;';
  const files = { "base.ebnf": "list : item* ; item : ID ;" };
  assert.equal(compile(grammar, { files }).parse("a 1").toSexp(), '(list (item "a") (item "1"))');
  assert.throws(() => compile(grammar), /base\.ebnf.*not among the files given/s);
  const broken = { "base.ebnf": "// é\nlist : item oops ; item : ID ;" };
  const [fault] = thrown(GrammarError, () => compile(grammar, { files: broken })).diagnostics;
  assert.deepEqual([fault?.file, fault?.start], ["base.ebnf", 17]);
});

test("wrong grammars and wrong arguments give errors", () => {
  const nested = (depth: number): string => `a : ${'( "a" '.repeat(depth)}${")".repeat(depth)} ;`;
  const circle = '%extends "./grammar.ebnf" ; a : ID ;';
  for (const grammar of ["", "\0", circle, nested(5000), 'a : ( ( "a"<1000> )<1000> )<1000> ;']) {
    assert.throws(() => compile(grammar), GrammarError, grammar.slice(0, 50));
  }
  assert.deepEqual(compile(nested(98)).parse("a ".repeat(98)).errors, []);
  assert.throws(() => compile("a : ID ;", { file: "a.txt" }), /\.g4/);
  assert.throws(() => compile("a : ID ;", "xebnf" as never), /must be an object/);
  assert.throws(() => compile(undefined as never), /the grammar must be a string/);
});
