// The editor for a query, and the list of what it captures.

import type { Span } from "xebnf";
import type { Captured, Search } from "../engine/texts.ts";
import { button, element, find, span } from "../view/dom.ts";
import { Editor } from "../view/editor.ts";
import { listProblems } from "../view/problems.ts";
import { showStatus } from "../view/status.ts";
import { counted, inline } from "../view/words.ts";

export class QueryPane {
  readonly editor: Editor;
  /** The captures in the list, as JSON. */
  #listed = "";

  constructor(
    onEdit: () => void,
    private readonly onSelect: (span: Span) => void,
  ) {
    this.editor = new Editor(find("#query-panel .editor"), {
      label: "Query",
      placeholder: "(rule label: (TOKEN) @name)",
      wraps: true,
      onUpdate: ({ docChanged }) => docChanged && onEdit(),
    });
  }

  /** Takes the search for the query as it stands, or `null` if there is no parser. */
  show(search: Search | null): void {
    const problems = [
      ...(search?.errors ?? []).map((error) => this.editor.problem(error)),
      ...(search?.warnings ?? []).map((warning) => this.editor.problem(warning, "warning")),
    ];
    this.editor.mark(problems);
    listProblems(find("#query-panel .problems"), problems);
    this.#list(search?.listed ?? []);
    if (!search) {
      showStatus("#query-panel", "warning", "There is no tree to search.");
    } else if (search.failure || search.errors.length > 0) {
      showStatus("#query-panel", "error", search.failure ?? counted(search.errors.length, "error"));
    } else {
      const cut =
        search.listed.length < search.captures
          ? ` · the first ${search.listed.length} captures are listed`
          : "";
      showStatus("#query-panel", "fine", counted(search.matches, "match", "matches") + cut);
    }
  }

  /** Leaves an unchanged list alone, so that the focus stays in it. */
  #list(captures: readonly Captured[]): void {
    const listed = JSON.stringify(captures);
    if (listed === this.#listed) return;
    this.#listed = listed;
    const items = captures.map((capture) => {
      const parts = [
        span("label", `@${capture.name} `),
        span("rule", `${capture.kind} `),
        span("text", inline(capture.text)),
      ];
      return element(
        "li",
        {},
        button("capture", () => this.onSelect(capture), ...parts),
      );
    });
    find("#captures").replaceChildren(...items);
  }
}
