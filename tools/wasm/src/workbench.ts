// What only the playground needs. It may change in any release.

import { format as formatted, grammar_colours, has_formatter } from "../module/xebnf.js";
import { GrammarError, reporting, type Span } from "./findings.js";
import { type CompileOptions, withGrammar } from "./grammar.js";
import type { Parser } from "./parser.js";
import type { Tree } from "./tree.js";

/** A start, an end, and a word such as `keyword` or `string`. */
export type Colour = readonly [number, number, string];

/** Names a node whose children are not listed. */
export interface Fold {
  readonly depth: number;
  readonly start: number;
}

export interface Row extends Span, Fold {
  readonly kind: string;
  readonly label: string | null;
  /** The beginning of its text, unless its kind or its children show that. */
  readonly text: string | null;
  readonly isToken: boolean;
  readonly isError: boolean;
  readonly isMissing: boolean;
  /** It is `null` without children. */
  readonly isOpen: boolean | null;
}

/** The node around a span or, with a depth, that node's ancestor at this depth. */
export interface Wanted extends Span {
  readonly depth?: number;
}

/** Which rows of a tree are in sight. */
export interface Sight {
  readonly first: number;
  readonly count: number;
  readonly folds: readonly Fold[];
  /** The rows in sight move so that this one is among them. */
  readonly wanted: Wanted | null;
}

export interface Outline {
  readonly total: number;
  /** The first row in sight. */
  readonly first: number;
  /** The number of the row that was wanted. */
  readonly found: number | null;
  /** The number of the first of `rows`, which reach beyond those in sight. */
  readonly from: number;
  readonly rows: readonly Row[];
}

export function outline(tree: Tree, { first, count, folds, wanted }: Sight): Outline {
  const pairs = Uint32Array.from(folds.flatMap((fold) => [fold.depth, fold.start]));
  const words = [wanted?.start, wanted?.end, wanted?.depth].filter((word) => word !== undefined);
  return JSON.parse(tree.handle.outline(first, count, pairs, Uint32Array.from(words)));
}

export function colours(tree: Tree, { start, end }: Span): Colour[] {
  return JSON.parse(tree.handle.colours(start, end));
}

export function grammarColours(text: string, file: string): Colour[] {
  return JSON.parse(grammar_colours(file, text));
}

/** A random text that parses, if one is found. */
export function sentence(parser: Parser, seed: number, start?: string): string | undefined {
  return parser.handle.sentence(seed, start);
}

/** The page that `xebnf doc` writes. */
export function diagrams(grammar: string, options: CompileOptions): string {
  return withGrammar(grammar, options, (handle) => handle.diagrams(options.file ?? ""));
}

/** The grammar in XEBNF, as one file. */
export function convert(grammar: string, options: CompileOptions): string {
  return withGrammar(grammar, options, (handle) => reporting(GrammarError, () => handle.convert()));
}

/** Whether the file is in one of our own notations. */
export function hasFormatter(text: string, file: string): boolean {
  return has_formatter(file, text);
}

/** Gives nothing for another tool's notation, and for a text with a syntax error. */
export function format(text: string, file: string): string | undefined {
  return formatted(file, text);
}
