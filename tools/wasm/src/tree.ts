// Trees and their nodes. A tree stays in the module, and a node becomes an object when it is asked for.

import { Relation, type TreeHandle } from "../module/xebnf.js";
import { checkSpan, checkString } from "./checks.js";
import type { ParseError, Position, Span } from "./findings.js";
import { Resource } from "./module.js";

/**
 * A parser's names, by their numbers.
 * @internal
 */
export interface Names {
  readonly kinds: readonly string[];
  readonly labels: readonly string[];
}

/** The words in a node's record: its number, its kind above the flags, its start and its end. */
const RECORD = 4;
const [TOKEN, ERROR, MISSING, FLAG_BITS] = [1, 2, 4, 3];

/**
 * A tree between two edits.
 * @internal
 */
export class Version {
  readonly #nodes: Node[] = [];

  constructor(
    readonly tree: Tree,
    readonly names: Names,
    readonly text: string,
  ) {}

  get handle(): TreeHandle {
    if (this.tree.version !== this) throw new Error("this node is from before an edit of its tree");
    return this.tree.handle;
  }

  /** The one object for the record that begins at `at`. */
  node(words: Uint32Array, at: number): Node {
    const number = words[at] as number;
    this.#nodes[number] ??= new Node(this, words, at);
    return this.#nodes[number];
  }

  nodes(words: Uint32Array): Node[] {
    const nodes: Node[] = [];
    for (let at = 0; at < words.length; at += RECORD) nodes.push(this.node(words, at));
    return nodes;
  }

  kind(word: number): string {
    return this.names.kinds[word >>> FLAG_BITS] as string;
  }
}

/** A parsed text, with its errors. Broken text has a tree too. */
export class Tree extends Resource {
  /** @internal */
  version: Version;
  #errors: readonly ParseError[] | undefined;

  /** @internal */
  constructor(handle: TreeHandle, names: Names, text: string) {
    super(handle);
    this.version = new Version(this, names, text);
  }

  /** @internal */
  get handle(): TreeHandle {
    return this.living("tree");
  }

  get text(): string {
    return this.version.text;
  }

  /** The node of the start rule. */
  get root(): Node {
    return this.version.node(this.handle.root(), 0);
  }

  /** The first 1,000 errors, in the order of the text. */
  get errors(): readonly ParseError[] {
    this.#errors ??= JSON.parse(this.handle.errors()) as ParseError[];
    return this.#errors;
  }

  /** Whether there were more than those. */
  get moreErrors(): boolean {
    return this.handle.more_errors();
  }

  /** The smallest node or token that includes a span, unless the span reaches beyond the root's. */
  coveringNode(start: number, end: number = start): Node | null {
    checkSpan(start, end, this.text);
    return this.version.nodes(this.handle.covering(start, end))[0] ?? null;
  }

  /**
   * Puts `text` in place of a span, and brings the tree up to date. From the second edit on, only the
   * text near the edit is parsed again. Nodes from before the edit can no longer be followed.
   */
  edit(start: number, end: number, text: string): void {
    const old = this.text;
    checkSpan(start, end, old);
    checkString(text, "the text");
    // The module has whole characters, so the halves of surrogate pairs beside the edit go with it.
    const before = /[\ud800-\udbff]/.test(old.charAt(start - 1)) ? old.charAt(start - 1) : "";
    const after = /[\udc00-\udfff]/.test(old.charAt(end)) ? old.charAt(end) : "";
    this.handle.edit(start - before.length, end + after.length, before + text + after);
    this.version = new Version(
      this,
      this.version.names,
      old.slice(0, start) + text + old.slice(end),
    );
    this.#errors = undefined;
  }

  /** The tree as one line: `(Sum lhs=(Number "1") op="+" rhs=(Number "2"))`. */
  toSexp(): string {
    return this.root.toSexp();
  }
}

/** A match of a rule, or a token. The same node is always the same object. */
export class Node implements Span {
  /** A rule's or a token's name, a literal in double quotes, or `ERROR`. */
  readonly kind: string;
  readonly start: number;
  readonly end: number;
  readonly #version: Version;
  readonly #number: number;
  readonly #flags: number;
  #children: readonly Node[] | undefined;

  /** @internal */
  constructor(version: Version, words: Uint32Array, at: number) {
    this.#version = version;
    this.#number = words[at] as number;
    this.#flags = words[at + 1] as number;
    this.kind = version.kind(this.#flags);
    this.start = words[at + 2] as number;
    this.end = words[at + 3] as number;
  }

  /** @internal */
  get address(): [Version, number] {
    return [this.#version, this.#number];
  }

  /** Its text, with the trivia inside it. */
  get text(): string {
    return this.#version.text.slice(this.start, this.end);
  }

  /** Where it starts. */
  get position(): Position {
    const [line = 0, column = 0] = this.#version.handle.position(this.#number);
    return { line, column };
  }

  /** The label that it has in its parent. */
  get label(): string | null {
    const label = this.#version.handle.label(this.#number);
    return label === undefined ? null : (this.#version.names.labels[label] as string);
  }

  get isToken(): boolean {
    return (this.#flags & TOKEN) !== 0;
  }

  /** Whether it is an `ERROR` node, which holds the tokens that recovery skipped. */
  get isError(): boolean {
    return (this.#flags & ERROR) !== 0;
  }

  /** Whether it is a token that recovery inserted. Its text is empty. */
  get isMissing(): boolean {
    return (this.#flags & MISSING) !== 0;
  }

  /** Whether it is or holds anything that recovery skipped, inserted or left unfinished. */
  get hasError(): boolean {
    return this.#version.handle.has_error(this.#number);
  }

  get parent(): Node | null {
    return this.#related(Relation.Parent)[0] ?? null;
  }

  get nextSibling(): Node | null {
    return this.#related(Relation.Next)[0] ?? null;
  }

  get previousSibling(): Node | null {
    return this.#related(Relation.Previous)[0] ?? null;
  }

  /** Its children, tokens included. */
  get children(): readonly Node[] {
    this.#children ??= this.isToken ? [] : this.#related(Relation.Children);
    return this.#children;
  }

  /** Its first child with this label. */
  child(label: string): Node | null {
    return this.children.find((child) => child.label === label) ?? null;
  }

  /** Its children with this label. */
  labelled(label: string): Node[] {
    return this.children.filter((child) => child.label === label);
  }

  /** Itself and all inside it, in pre-order. */
  descendants(): Node[] {
    return this.#related(Relation.Descendants);
  }

  /** As {@link Tree.toSexp}. */
  toSexp(): string {
    return this.#version.handle.sexp(this.#number);
  }

  #related(relation: Relation): Node[] {
    return this.#version.nodes(this.#version.handle.related(this.#number, relation));
  }
}
