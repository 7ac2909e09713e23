// Parses Lua with the installed package and with `web-tree-sitter`, in turns.
//
// `cargo xtask conformance package` runs it in a folder with both, Lua's grammar and image, a list of
// files, and the tree that the `xebnf` command gives for each.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { compile, init, load } from "xebnf";

/** The part of `web-tree-sitter` that is used. It is not installed where this file is checked. */
interface Peer {
  Language: { load(path: string): Promise<unknown> };
  Parser: {
    init(): Promise<void>;
    new (): { setLanguage(language: unknown): void; parse(text: string): PeerTree };
  };
}

interface PeerTree {
  walk(): Record<"gotoFirstChild" | "gotoNextSibling" | "gotoParent" | "delete", () => boolean> & {
    nodeType: string;
    startIndex: number;
  };
  delete(): void;
}

const ROUNDS = 7;
const LEAST_RATIO = 10;

const read = (path: string): string => readFileSync(path, "utf8");
const files: string[] = JSON.parse(read("files.json"));
const trees: string[] = JSON.parse(read("trees.json"));
const texts = files.map(read);
const megabytes = texts.reduce((sum, text) => sum + Buffer.byteLength(text), 0) / 1e6;

await init();
const image = readFileSync("lua.parser");
const compiled = compile(read("lua.xebnf"), { file: "lua.xebnf" }).toImage();
assert.ok(image.equals(compiled), "Lua's grammar compiles to other bytes than in Rust");
const ours = load(image);
texts.forEach((text, index) => {
  assert.ok(ours.parse(text).toSexp() === trees[index], `${files[index]} has another tree in Rust`);
});
console.log(`  ${files.length} files of ${megabytes.toFixed(2)} MB have the same trees as in Rust`);

const { Language, Parser }: Peer = await import(import.meta.resolve("web-tree-sitter"));
await Parser.init();
const theirs = new Parser();
theirs.setLanguage(
  await Language.load("node_modules/@tree-sitter-grammars/tree-sitter-lua/tree-sitter-lua.wasm"),
);

function readOurs(text: string): number {
  const tree = ours.parse(text);
  const sum = tree.root.descendants().reduce((sum, node) => sum + node.kind.length + node.start, 0);
  tree.free();
  return sum;
}

function readTheirs(text: string): number {
  const tree = theirs.parse(text);
  const cursor = tree.walk();
  let [sum, isDone] = [0, false];
  while (!isDone) {
    sum += cursor.nodeType.length + cursor.startIndex;
    if (cursor.gotoFirstChild()) continue;
    while (!isDone && !cursor.gotoNextSibling()) isDone = !cursor.gotoParent();
  }
  cursor.delete();
  tree.delete();
  return sum;
}

/** Prints the median speed of each, and gives their ratio. */
function compare(task: string, ...pair: ((text: string) => unknown)[]): number {
  const rounds = Array.from({ length: ROUNDS }, () =>
    pair.map((run) => {
      // Each runs for a while, so that a busy machine slows both alike.
      const before = performance.now();
      let passes = 0;
      for (; performance.now() - before < 500; passes++) texts.forEach(run);
      return (passes * megabytes * 1000) / (performance.now() - before);
    }),
  );
  const median = (side: number): number =>
    rounds.map((it) => it[side] ?? 0).sort((a, b) => a - b)[ROUNDS >> 1] ?? 0;
  const [our, their] = [median(0), median(1)];
  console.log(
    `  ${task}: xebnf ${our.toFixed(1)} MB/s, web-tree-sitter ${their.toFixed(1)} MB/s, ${(our / their).toFixed(1)} times`,
  );
  return our / their;
}

const ratio = compare(
  "a string to a tree",
  (text) => ours.parse(text).free(),
  (text) => theirs.parse(text).delete(),
);
compare("the same, and each node's kind and start", readOurs, readTheirs);
assert.ok(ratio >= LEAST_RATIO, `it is not ${LEAST_RATIO} times as fast`);
