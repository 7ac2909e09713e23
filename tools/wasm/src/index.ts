// All that the package promises.

export type { Diagnostic, Edit, ParseError, Place, Position, Span } from "./findings.js";
export { GrammarError, QueryError } from "./findings.js";
export type { CompileOptions } from "./grammar.js";
export { init } from "./module.js";
export type { ParseOptions, Parser } from "./parser.js";
export { compile, load } from "./parser.js";
export type { Capture, Match, Query } from "./query.js";
export type { Node, Tree } from "./tree.js";
