// Keeps a worker's copy of the text up to date, and shows its errors, its tree and its matches.

import type { ViewUpdate } from "@codemirror/view";
import type { Edit } from "xebnf";
import type { Colour } from "xebnf/workbench";
import type { Compiled } from "../engine/grammars.ts";
import { Latest } from "../engine/latest.ts";
import { Remote } from "../engine/remote.ts";
import type { Answer, Question } from "../engine/texts.ts";
import { element, find } from "../view/dom.ts";
import { Editor } from "../view/editor.ts";
import { listProblems } from "../view/problems.ts";
import { onPress, showStatus } from "../view/status.ts";
import { TreeView } from "../view/tree.ts";
import { counted, duration, reason } from "../view/words.ts";
import { chooseFiles } from "../work/disk.ts";
import type { Project } from "../work/project.ts";
import { QueryPane } from "./query.ts";

/** With more edits than this, as after "replace all", it is quicker to parse the text anew. */
const MOST_EDITS = 50;

export class TextPane {
  readonly editor: Editor;
  readonly query: QueryPane;
  /** The rule that the user chose to start at, or nothing. */
  start = "";
  readonly #tree: TreeView;
  readonly #worker = new Remote();
  readonly #looking = new Latest(() => this.#look());
  readonly #starts = find<HTMLSelectElement>("#start");
  /** That of the last grammar that compiled. */
  #parser: Compiled | null = null;
  #isParserOld = false;
  /** The edits that the worker lacks, or `null` if it needs everything. */
  #edits: Edit[] | null = null;
  /** Counts the changes of the text, the query and the parser. An answer holds only for its own revision. */
  #revision = 0;
  /** The revision whose errors are shown, and one for which the worker failed. */
  #shown = -1;
  #failed = -1;
  #panel = "";
  #isSelecting = false;

  constructor(helper: Remote, onEdit: () => void) {
    this.editor = new Editor(find("#text .editor"), {
      label: "Text",
      placeholder: "Some text in the grammar's language",
      wraps: true,
      onUpdate: (update) => {
        this.#follow(update);
        if (update.docChanged) onEdit();
      },
    });
    this.#tree = new TreeView(find("#tree"), {
      onMove: () => this.#looking.request(),
      onPoint: (span) => this.editor.point(span),
      onEnter: () => this.editor.view.focus(),
      onSelect: (span) => {
        this.#isSelecting = true;
        this.editor.select(span);
        this.#isSelecting = false;
      },
    });
    this.query = new QueryPane(
      () => {
        this.#changed();
        onEdit();
      },
      (span) => this.editor.select(span),
    );
    this.#starts.onchange = () => {
      this.start = this.#starts.value;
      this.#renew();
      onEdit();
    };
    onPress("#sentence", async () => {
      if (!this.#parser) throw new Error("A sentence needs a grammar that compiles.");
      const text = await helper.call("sentence", this.#parser.image, this.#knownStart);
      if (text === undefined) throw new Error("No short sentence was found.");
      this.editor.replaceAll(text);
    });
    onPress("#open-text", async () => {
      const [file] = await chooseFiles(false);
      if (file) this.editor.replaceAll(file.text);
    });
  }

  load({ text, query, start }: Project): void {
    [this.#parser, this.#isParserOld, this.start] = [null, false, start];
    this.editor.view.setState(this.editor.stateOf(text));
    this.query.editor.view.setState(this.query.editor.stateOf(query));
    this.#tree.reset();
    this.#renew();
  }

  /** Takes `null` for a grammar that did not compile. The text then keeps the parser that it has. */
  use(parser: Compiled | null): void {
    this.#isParserOld = !parser;
    if (!parser) {
      this.#changed();
      return;
    }
    this.#parser = parser;
    this.#starts.replaceChildren(
      ...parser.starts.map((value) => element("option", { value }, value)),
    );
    this.#starts.value = this.#knownStart ?? parser.starts[0] ?? "";
    this.#starts.hidden = parser.starts.length < 2;
    this.#renew();
  }

  /** Only the panel in sight is kept up to date. */
  set panel(panel: string) {
    this.#panel = panel;
    this.#changed();
  }

  get #knownStart(): string | undefined {
    return this.#parser?.starts.find((rule) => rule === this.start);
  }

  #renew(): void {
    this.#edits = null;
    this.#changed();
  }

  #changed(): void {
    this.#revision += 1;
    // A worker that is stopped loses its tree, so one that can still use that gets longer.
    const milliseconds = this.#edits ? 3000 : 300;
    this.#looking.request({ milliseconds, stop: () => this.#worker.stop() });
  }

  #follow({ changes, docChanged, selectionSet, viewportChanged, state }: ViewUpdate): void {
    if (docChanged) {
      changes.iterChanges((oldStart, oldEnd, start, _, text) => {
        this.#edits?.push({ start, end: start + oldEnd - oldStart, text: text.toString() });
      });
      if (this.#edits && this.#edits.length > MOST_EDITS) this.#edits = null;
      this.#tree.follow(changes);
      this.#changed();
    }
    if ((docChanged || selectionSet) && !this.#isSelecting) {
      this.#tree.reveal({ start: state.selection.main.from, end: state.selection.main.to });
    }
    if (viewportChanged) this.#looking.request();
  }

  async #look(): Promise<void> {
    const revision = this.#revision;
    if (revision === this.#failed) return;
    if (!this.#parser) {
      this.#clear();
      showStatus("#text", this.#isParserOld ? "warning" : "busy", "Waiting for a parser");
      return;
    }
    const question = this.#question(this.#parser);
    const timer = setTimeout(
      () => revision !== this.#shown && showStatus("#text", "busy", "Parsing…"),
      200,
    );
    try {
      const answer = await this.#worker.call("look", question);
      if (revision === this.#revision) this.#show(answer, question);
    } catch (error) {
      this.#edits = null;
      if (revision !== this.#revision) return;
      this.#failed = revision;
      this.#clear();
      showStatus("#text", "error", reason(error));
    } finally {
      clearTimeout(timer);
    }
  }

  #question({ image }: Compiled): Question {
    const edits = this.#edits;
    this.#edits = [];
    return {
      reset: edits ? null : { image, start: this.#knownStart, text: this.editor.text },
      edits: edits ?? [],
      visible: this.editor.view.visibleRanges.map(({ from, to }) => ({ start: from, end: to })),
      sight: this.#panel === "tree" ? this.#tree.sight : null,
      query: this.#panel === "query" ? this.query.editor.text : null,
    };
  }

  #clear(): void {
    this.editor.mark([]);
    this.editor.colour([]);
    listProblems(find("#text .problems"), []);
    this.#tree.show();
    this.query.show(null);
  }

  #show(answer: Answer, { sight }: Question): void {
    const { errors, errorCount, moreErrors, milliseconds, colours, outline, search } = answer;
    const captured = (search?.visible ?? []).map(
      ({ start, end }): Colour => [start, end, "captured"],
    );
    this.editor.colour([...colours, ...captured]);
    if (outline && sight) this.#tree.show(outline, sight);
    if (this.#shown === this.#revision) return;
    this.#shown = this.#revision;
    if (search) this.query.show(search);
    const problems = errors.map((error) => this.editor.problem(error));
    this.editor.mark(problems);
    listProblems(find("#text .problems"), problems);
    const verdict = errorCount
      ? (moreErrors ? "Over " : "") + counted(errorCount, "error")
      : "No errors";
    const detail = this.#isParserOld
      ? "by the last grammar that compiled"
      : `parsed in ${duration(milliseconds)}`;
    showStatus(
      "#text",
      errorCount ? "error" : this.#isParserOld ? "warning" : "fine",
      `${verdict} · ${detail}`,
    );
  }
}
