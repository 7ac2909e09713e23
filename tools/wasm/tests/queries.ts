import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, load, QueryError } from "xebnf";
import { thrown } from "./support.js";

const parser = compile(`
  %skip SPACE /\\s+/ ; %skip COMMENT /#.*/ ;
  calls : call* ; call : name=ID "(" argument=NUMBER ** "," ")" ;`);
const { root } = parser.parse("# 😀\nmin(1) max(2, 3)");

test("captures have JavaScript's offsets, and the tree's own nodes", () => {
  const query = parser.query('(COMMENT) @note (call name: (ID) @f (#match? @f "^ma"))');
  const [comment, call] = query.matches(root);
  assert.deepEqual(comment?.captures, [
    { name: "note", kind: "COMMENT", start: 0, end: 4, text: "# 😀", node: null },
  ]);
  assert.equal(call?.pattern, 1);
  assert.equal(call.captures[0]?.node, root.children[1]?.child("name"));
});

test("a search can keep to a span", () => {
  const matches = parser.query("(NUMBER) @n").matches(root, { start: 16, end: 17 });
  assert.deepEqual(
    matches.map((match) => match.captures[0]?.text),
    ["2"],
  );
});

test("a wrong query tells where it is wrong", () => {
  const { errors } = thrown(QueryError, () => load(parser.toImage()).query("; 😀\n(cal) @c"));
  assert.deepEqual(
    errors.map((it) => [it.start, it.end, it.line]),
    [[6, 9, 2]],
  );
  assert.throws(() => parser.query("(calls (NUMBER) @n)"), QueryError);
  assert.equal(parser.query("(call)").warnings.length, 1);
});

test("a query refuses what is not a node of its grammar", () => {
  const query = parser.query("(call) @c");
  assert.throws(() => query.matches(compile("a : ID ;").parse("a").root), /grammar/);
  assert.throws(() => query.matches(parser.parse("") as never), /such as `tree.root`/);
});
