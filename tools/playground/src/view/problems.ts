// A grammar's diagnostics and a text's errors in one shape, and the list of them below an editor.

import type { Edit, ParseError, Place } from "xebnf";
import { button, element, span } from "./dom.ts";

export interface Fix {
  readonly title: string;
  readonly apply: () => void;
}

export interface Problem extends Place {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** The file, if there are several. */
  readonly file?: string | undefined;
  /** A longer explanation, in fixed columns. */
  readonly drawing?: string;
  readonly fixes: readonly Fix[];
  /** Selects its place. */
  readonly reveal: () => void;
}

const MOST_LISTED = 20;
/** In a window of at most this many pixels, an open explanation would leave the editor no room. */
const NARROW = 720;

export function listProblems(list: HTMLElement, problems: readonly Problem[]): void {
  list.replaceChildren(...problems.slice(0, MOST_LISTED).map(item));
}

function item(problem: Problem, index: number): HTMLElement {
  const { severity, file, line, column, message, drawing, fixes, reveal } = problem;
  const place = span("place", `${file ? `${file}:` : ""}${line}:${column}`);
  const made = element(
    "li",
    { className: severity },
    button("message", reveal, place, " ", ...prose(message)),
    ...fixes.map((fix) => button("fix", fix.apply, ...prose(fix.title))),
  );
  if (drawing) {
    const parts = [element("summary", {}, "Explanation"), element("pre", {}, drawing)];
    made.append(element("details", { open: index === 0 && innerWidth > NARROW }, ...parts));
  }
  return made;
}

/** What a message has in backquotes is code. */
export function prose(message: string): (Node | string)[] {
  return message
    .split(/`(.+?)`/)
    .map((piece, index) => (index % 2 ? element("code", {}, piece) : piece));
}

/** Says what the repair of an error does, given the text at each of its edits. */
export function repairTitle(error: ParseError, old: (edit: Edit) => string): string {
  const quote = (text: string): string => {
    const words = text.trim().replace(/\s+/g, " ");
    return words ? `\`${words.length > 24 ? `${words.slice(0, 24)}…` : words}\`` : "white space";
  };
  const steps = (error.edits ?? []).map((edit) => {
    if (edit.start === edit.end) return `insert ${quote(edit.text)}`;
    return edit.text.trim() ? `write ${quote(edit.text)}` : `remove ${quote(old(edit))}`;
  });
  return steps.length > 3 ? "repair it" : steps.join(", ");
}
