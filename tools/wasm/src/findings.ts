// What can be wrong with a text, a query or a grammar.

/** A part of a string: `string.slice(start, end)`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Both count from 1, and a column counts units of UTF-16. A byte-order mark takes none. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A span, with the position of its start. */
export interface Place extends Span, Position {}

/** Puts `text` in place of a span. The edits of one list count the string as it was before any of them. */
export interface Edit extends Span {
  readonly text: string;
}

/** Something wrong with a text or a query. */
export interface ParseError extends Place {
  /** Such as `syntax`, `limit`, or `incomplete` where the text ends too soon. */
  readonly kind: string;
  /** The headline and the notes, in one line. */
  readonly message: string;
  readonly headline: string;
  readonly notes: readonly { readonly text: string; readonly place: Place | null }[];
  /** The text of the token that could not come here. */
  readonly found: string | null;
  /** The kinds that could have. */
  readonly expected: readonly string[];
  /** The repair that recovery made, if it can be written as edits. */
  readonly edits: readonly Edit[] | null;
}

/** An error or a warning about a grammar. */
export interface Diagnostic extends Place {
  readonly file: string;
  readonly severity: "error" | "warning";
  /** Such as `undefined-name` or `shift-reduce`. */
  readonly code: string;
  readonly message: string;
  /** The way out. */
  readonly help: string;
  /** All of it with its source lines and examples, as the command prints it. */
  readonly drawing: string;
  readonly related: readonly (Place & { readonly file: string; readonly message: string })[];
  /** The ways out that a program can apply, the likeliest first. */
  readonly fixes: readonly {
    readonly title: string;
    readonly edits: readonly (Edit & { readonly file: string })[];
  }[];
}

const MOST_IN_MESSAGE = 20;

/** A grammar has errors. */
export class GrammarError extends Error {
  override readonly name = "GrammarError";
  /** Its errors and its warnings, in the order of its text. */
  readonly diagnostics: readonly Diagnostic[];

  /** @internal */
  constructor(diagnostics: readonly Diagnostic[]) {
    const errors = diagnostics.filter((it) => it.severity === "error").slice(0, MOST_IN_MESSAGE);
    super(errors.map((it) => it.drawing).join("\n\n"));
    this.diagnostics = diagnostics;
  }
}

/** A query has errors. */
export class QueryError extends Error {
  override readonly name = "QueryError";
  readonly errors: readonly ParseError[];

  /** @internal */
  constructor(errors: readonly ParseError[]) {
    const shown = errors.slice(0, MOST_IN_MESSAGE);
    super(shown.map((it) => `${it.line}:${it.column}: ${it.message}`).join("\n"));
    this.errors = errors;
  }
}

/**
 * Runs a call into the module that throws its findings as JSON, and throws them as a `Failure`.
 * @internal
 */
export function reporting<Result, Findings>(
  Failure: new (findings: Findings) => Error,
  call: () => Result,
): Result {
  try {
    return call();
  } catch (thrown) {
    throw typeof thrown === "string" ? new Failure(JSON.parse(thrown)) : thrown;
  }
}
