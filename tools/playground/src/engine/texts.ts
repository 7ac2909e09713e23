// The worker's method that keeps a text's tree up to date, and tells what is in sight of it.

import {
  type Capture,
  type Edit,
  load,
  type ParseError,
  type Parser,
  type Query,
  QueryError,
  type Span,
  type Tree,
} from "xebnf";
import { type Colour, colours, type Outline, outline, type Sight } from "xebnf/workbench";

const MOST_ERRORS = 100;
const MOST_CAPTURES = 300;

export interface Question {
  /** Everything anew. It comes with the first question to a worker. */
  readonly reset: {
    readonly image: Uint8Array;
    readonly start: string | undefined;
    readonly text: string;
  } | null;
  /** Those since the last question, each counting the text as the one before left it. */
  readonly edits: readonly Edit[];
  readonly visible: readonly Span[];
  readonly sight: Sight | null;
  readonly query: string | null;
}

export type Captured = Omit<Capture, "node">;

export interface Search {
  readonly errors: readonly ParseError[];
  readonly warnings: readonly ParseError[];
  /** Why the search stopped, if it did. */
  readonly failure: string | null;
  readonly matches: number;
  readonly captures: number;
  /** The first of the captures. */
  readonly listed: readonly Captured[];
  readonly visible: readonly Span[];
}

export interface Answer {
  /** The first of them. */
  readonly errors: readonly ParseError[];
  readonly errorCount: number;
  readonly moreErrors: boolean;
  /** What the last parse or edit took. */
  readonly milliseconds: number;
  readonly colours: readonly Colour[];
  readonly outline: Outline | null;
  readonly search: Search | null;
}

interface Session {
  readonly parser: Parser;
  readonly tree: Tree;
  milliseconds: number;
  /** The last query, for as long as the text stays the same. */
  searched?:
    | { readonly query: string; readonly all: readonly Captured[]; readonly search: Search }
    | undefined;
}

let session: Session | undefined;

export function look({ reset, edits, visible, sight, query }: Question): Answer {
  if (reset) {
    session?.tree.free();
    session?.parser.free();
    const parser = load(reset.image);
    const before = performance.now();
    const tree = parser.parse(reset.text, { start: reset.start });
    session = { parser, tree, milliseconds: performance.now() - before };
  }
  if (!session) throw new Error("the worker has no text");
  const { tree } = session;
  if (edits.length > 0) {
    const before = performance.now();
    for (const { start, end, text } of edits) tree.edit(start, end, text);
    session.milliseconds = performance.now() - before;
    session.searched = undefined;
  }
  return {
    errors: tree.errors.slice(0, MOST_ERRORS),
    errorCount: tree.errors.length,
    moreErrors: tree.moreErrors,
    milliseconds: session.milliseconds,
    colours: visible.flatMap((span) => colours(tree, span)),
    outline: sight && outline(tree, sight),
    search: query === null ? null : searchInSight(session, query, visible),
  };
}

function searchInSight(session: Session, query: string, visible: readonly Span[]): Search {
  if (session.searched?.query !== query) session.searched = { query, ...search(session, query) };
  const isVisible = (it: Span): boolean =>
    visible.some(({ start, end }) => it.start < end && start < it.end);
  const spans = session.searched.all.filter(isVisible).slice(0, 10 * MOST_CAPTURES);
  return { ...session.searched.search, visible: spans };
}

function search({ parser, tree }: Session, text: string): { all: Captured[]; search: Search } {
  const none: Search = {
    errors: [],
    warnings: [],
    failure: null,
    matches: 0,
    captures: 0,
    listed: [],
    visible: [],
  };
  let query: Query | undefined;
  try {
    query = parser.query(text);
    const matches = query.matches(tree.root);
    const all = matches.flatMap((match) =>
      match.captures.map(({ name, kind, start, end, text }) => ({
        name,
        kind,
        start,
        end,
        text: text.slice(0, 100),
      })),
    );
    const counts = { matches: matches.length, captures: all.length };
    return {
      all,
      search: { ...none, ...counts, warnings: query.warnings, listed: all.slice(0, MOST_CAPTURES) },
    };
  } catch (error) {
    if (error instanceof QueryError) return { all: [], search: { ...none, errors: error.errors } };
    // After a trap the module can't be trusted, and the worker must be restarted.
    if (!(error instanceof Error) || error instanceof WebAssembly.RuntimeError) throw error;
    return { all: [], search: { ...none, failure: error.message } };
  } finally {
    query?.free();
  }
}
