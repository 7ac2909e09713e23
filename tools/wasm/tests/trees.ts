import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, load, type Tree } from "xebnf";
import { bytes, list, read, walked } from "./support.js";

const json = compile(read("grammars/languages/json.xebnf"), { file: "json.xebnf" });

test("each released image gives the trees that Rust's tests have for it", () => {
  const images = ["1", "2"].flatMap((version) => list(`stage1/tests/frozen/${version}`));
  let compared = 0;
  for (const image of images.filter((path) => /(?<!outside\.ll)\.parser$/.test(path))) {
    const parser = load(bytes(image));
    for (const [, text, sexp] of read(image.replace(/\.\w+\.parser$/, ".txt")).matchAll(
      /(.+)\n(.+)\n/g,
    )) {
      const tree = parser.parse(JSON.parse(text as string));
      // Those of broken texts are from another way to recover.
      if (tree.errors.length > 0) continue;
      assert.equal(walked(tree.root), sexp, image);
      compared += 1;
    }
  }
  assert.ok(compared >= 20, `only ${compared} trees`);
});

test("a grammar compiles to the bytes that it has in Rust", () => {
  const parser = compile(read("grammars/ebnf.ebnf"));
  assert.deepEqual(Buffer.from(parser.toImage()), bytes("stage1/snapshots/ebnf.parser"));
});

test("offsets and columns count as JavaScript does", () => {
  const text = '[\r\n"😀é", "\ud800", ?]';
  const tree = json.parse(`\ufeff${text}`);
  const strings = tree.root
    .descendants()
    .filter((node) => node.kind === "STRING" && !node.isMissing);
  assert.deepEqual(
    strings.map(({ start, end, text, position }) => ({ start, end, text, position })),
    [
      { start: 4, end: 9, text: '"😀é"', position: { line: 2, column: 1 } },
      { start: 11, end: 14, text: '"\ud800"', position: { line: 2, column: 8 } },
    ],
  );
  assert.deepEqual(
    tree.errors.map((it) => [it.start, it.end, it.line, it.column]),
    [[16, 17, 2, 13]],
  );
  assert.equal(tree.coveringNode(6), strings[0]);
  assert.equal(tree.coveringNode(5, 12)?.kind, "array");
});

test("a node leads to those around it, and each is one object", () => {
  const { root } = json.parse('{"a": 1, "b": [2}');
  const [first, second] = root.descendants().filter((node) => node.kind === "member");
  assert.ok(first && second);
  assert.equal(first.nextSibling?.nextSibling, second);
  assert.equal(second.previousSibling?.kind, '","');
  assert.equal(first.parent?.parent, root);
  assert.equal(root.parent, null);
  assert.deepEqual([first.child("key")?.text, first.child("none")], ['"a"', null]);
  assert.deepEqual([first.hasError, second.hasError], [false, true]);
  assert.equal(walked(root), root.toSexp());
  assert.equal(second.labelled("value")[0]?.toSexp(), '(array "[" "2" (MISSING "]"))');
});

test("an error tells what was expected, and how to repair the text", () => {
  const [error] = json.parse('["é" 2]').errors;
  assert.deepEqual(
    [error?.kind, error?.found, error?.expected.toSorted()],
    ["syntax", "2", ['","', '"]"']],
  );
  assert.deepEqual(error?.edits, [{ start: 4, end: 4, text: "," }]);
  assert.equal(json.parse("[1,").errors[0]?.kind, "incomplete");
});

test("after any edits the tree is that of a fresh parse", () => {
  const pieces = ['"😀"', "é", "\ud83d", "\ude00", ",", "[", "]", " ", "1", '"', "\r\n", ""];
  let state = 1;
  const below = (bound: number): number => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
  const facts = (tree: Tree): unknown => [
    tree.root.descendants().map((it) => [it.kind, it.start, it.end]),
    tree.errors,
  ];
  for (let round = 0; round < 10; round++) {
    const tree = json.parse('["😀😀", "é€", 1]');
    for (let step = 0; step < 4; step++) {
      const start = below(tree.text.length + 1);
      tree.edit(
        start,
        Math.min(start + below(3), tree.text.length),
        pieces[below(pieces.length)] as string,
      );
      assert.deepEqual(facts(tree), facts(json.parse(tree.text)), JSON.stringify(tree.text));
    }
  }
});

test("an edit keeps the start rule", () => {
  const tree = compile("%start a b ; a : ID ; b : NUMBER* ;").parse("1", { start: "b" });
  tree.edit(1, 1, " 2");
  assert.equal(tree.toSexp(), '(b "1" "2")');
});

test("a deep text needs no deep stack", () => {
  const tree = json.parse("[".repeat(10_000) + "]".repeat(10_000));
  assert.equal(tree.root.descendants().length, 30_001);
});

test("misuse is told in plain words, and harms nothing", () => {
  const tree = json.parse("[1]");
  const { root } = tree;
  assert.throws(() => json.parse(Buffer.from("1") as never), /the text must be a string; decode/);
  assert.throws(() => json.parse("1", { start: "other" }), /`other`/);
  assert.throws(() => load(Buffer.from("no image")), /image/);
  assert.throws(() => load("json.parser" as never), /must be a Uint8Array/);
  for (const [start, end] of [
    [2, 1],
    [0, 4],
    [-1, 0],
    [0.5, 1],
  ] as const) {
    assert.throws(() => tree.edit(start, end, ""), RangeError);
  }
  tree.edit(1, 2, "2");
  assert.throws(() => root.children, /from before an edit/);
  assert.equal(tree.toSexp(), '(json (array "[" "2" "]"))');
  tree.free();
  tree.free();
  assert.throws(() => tree.root, /has been freed/);
});
