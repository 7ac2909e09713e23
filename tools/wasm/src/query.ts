// Patterns in the syntax of tree-sitter, and their matches.

import type { QueryHandle } from "../module/xebnf.js";
import { checkSpan } from "./checks.js";
import type { ParseError, Span } from "./findings.js";
import { Resource } from "./module.js";
import { Node } from "./tree.js";

export interface Capture extends Span {
  /** Its name without the `@`. */
  readonly name: string;
  readonly kind: string;
  readonly text: string;
  /** A comment or other trivia has none. */
  readonly node: Node | null;
}

export interface Match {
  /** The number of its pattern, from 0. */
  readonly pattern: number;
  readonly captures: readonly Capture[];
}

/** Stands for a node's number in the record of a piece of trivia. */
const TRIVIA = 0xffff_ffff;

export class Query extends Resource {
  /** The parts that can never match, and the patterns without a capture. */
  readonly warnings: readonly ParseError[];
  readonly captureNames: readonly string[];

  /** @internal */
  constructor(handle: QueryHandle) {
    super(handle);
    this.warnings = JSON.parse(handle.warnings());
    this.captureNames = handle.capture_names();
  }

  /**
   * The matches in `node` and all that is inside it.
   *
   * @param within Keeps only the matches with a capture that overlaps this span.
   */
  matches(node: Node, within?: Span): Match[] {
    if (!(node instanceof Node))
      throw new TypeError("a query searches a node, such as `tree.root`");
    const [version, number] = node.address;
    if (within) checkSpan(within.start, within.end, version.text);
    const range = Uint32Array.from(within ? [within.start, within.end] : []);
    const words = this.living<QueryHandle>("query").matches(version.handle, number, range);
    const matches: Match[] = [];
    let at = 0;
    const next = (): number => words[at++] as number;
    while (at < words.length) {
      const [pattern, count] = [next(), next()];
      const captures: Capture[] = [];
      while (captures.length < count) {
        const name = this.captureNames[next()] as string;
        const node = words[at] === TRIVIA ? null : version.node(words, at);
        const [, kind, start, end] = [next(), version.kind(next()), next(), next()];
        captures.push({ name, kind, start, end, text: version.text.slice(start, end), node });
      }
      matches.push({ pattern, captures });
    }
    return matches;
  }
}
