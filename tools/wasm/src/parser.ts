// Parsers, from grammars and from images.

import { ParserHandle, QueryHandle, TreeHandle } from "../module/xebnf.js";
import { checkString } from "./checks.js";
import { type Diagnostic, GrammarError, QueryError, reporting } from "./findings.js";
import { type CompileOptions, withGrammar } from "./grammar.js";
import { checkLoaded, Resource } from "./module.js";
import { Query } from "./query.js";
import { type Names, Tree } from "./tree.js";

export interface ParseOptions {
  /** Another of the rules that `%start` names. */
  readonly start?: string | undefined;
}

export class Parser extends Resource {
  /** `ll`, `lalr`, `lr` or `glr`. */
  readonly engine: string;
  /** The rules that a parse can start at, the default first. */
  readonly starts: readonly string[];
  /** What may be mistakes in the grammar. An image has none. */
  readonly warnings: readonly Diagnostic[];
  readonly #names: Names;

  /** @internal */
  constructor(handle: ParserHandle) {
    super(handle);
    const facts: Names & Pick<Parser, "engine" | "starts"> = JSON.parse(handle.facts());
    this.engine = facts.engine;
    this.starts = facts.starts;
    this.warnings = JSON.parse(handle.warnings());
    this.#names = facts;
  }

  /** @internal */
  get handle(): ParserHandle {
    return this.living("parser");
  }

  /** Gives a tree for any text. What is wrong with the text is in the tree's `errors`. */
  parse(text: string, { start }: ParseOptions = {}): Tree {
    if (start !== undefined) checkString(start, "`start`");
    return new Tree(
      new TreeHandle(this.handle, checkString(text, "the text"), start),
      this.#names,
      text,
    );
  }

  /**
   * Reads a query for this parser's trees.
   *
   * @throws {QueryError} For wrong syntax, a wrong name, or a pattern that can never match.
   */
  query(text: string): Query {
    checkString(text, "the query");
    return new Query(reporting(QueryError, () => new QueryHandle(this.handle, text)));
  }

  /** The bytes that {@link load} takes, as does `Parser::from_bytes` in Rust. */
  toImage(): Uint8Array {
    return this.handle.image();
  }
}

/**
 * Checks a grammar and makes its parser.
 *
 * @throws {GrammarError} If the grammar has an error.
 */
export function compile(grammar: string, options: CompileOptions = {}): Parser {
  return withGrammar(
    grammar,
    options,
    (handle) => new Parser(reporting(GrammarError, () => ParserHandle.compile(handle))),
  );
}

/** Loads an image, such as `xebnf compile` writes. Throws if it is damaged or of a newer format. */
export function load(image: Uint8Array | ArrayBuffer): Parser {
  checkLoaded();
  const bytes = image instanceof ArrayBuffer ? new Uint8Array(image) : image;
  if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1) {
    throw new TypeError("an image must be a Uint8Array or an ArrayBuffer");
  }
  return new Parser(ParserHandle.load(bytes));
}
