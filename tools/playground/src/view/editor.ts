// CodeMirror, with colours and problems that come from a worker.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentWithTab,
  isolateHistory,
} from "@codemirror/commands";
import { type Diagnostic, diagnosticCount, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  highlightSpecialChars,
  type KeyBinding,
  keymap,
  lineNumbers,
  placeholder,
  type ViewUpdate,
} from "@codemirror/view";
import type { Edit, ParseError, Span } from "xebnf";
import type { Colour } from "xebnf/workbench";
import { element } from "./dom.ts";
import { type Problem, prose, repairTitle } from "./problems.ts";

/** Marks that move with the text until new ones replace them. */
class Layer {
  readonly #replace = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((it) => it.is(this.#replace))?.value ?? marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  show(colours: readonly Colour[]): StateEffect<DecorationSet> {
    const marks = colours
      .filter(([start, end]) => start < end)
      .map(([start, end, look]) => Decoration.mark({ class: `look-${look}` }).range(start, end));
    return this.#replace.of(Decoration.set(marks, true));
  }
}

const [COLOURS, POINTED] = [new Layer(), new Layer()];

/** CodeMirror lets Tab leave after Esc only if Esc did nothing else, such as to end a selection. */
const LEAVE: KeyBinding = {
  key: "Escape",
  run: (view) => {
    view.setTabFocusMode(2000);
    return false;
  },
};

export interface EditorOptions {
  readonly label: string;
  readonly placeholder: string;
  readonly wraps: boolean;
  readonly onUpdate: (update: ViewUpdate) => void;
}

export class Editor {
  readonly view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: HTMLElement, options: EditorOptions) {
    this.#extensions = [
      lineNumbers(),
      highlightActiveLineGutter(),
      highlightSpecialChars(),
      history(),
      drawSelection(),
      placeholder(options.placeholder),
      options.wraps ? EditorView.lineWrapping : [],
      keymap.of([
        LEAVE,
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
        ...lintKeymap,
        indentWithTab,
      ]),
      COLOURS.field,
      POINTED.field,
      EditorView.contentAttributes.of({ "aria-label": options.label }),
      EditorView.updateListener.of(options.onUpdate),
    ];
    this.view = new EditorView({ parent, state: this.stateOf("") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** A state with no history. Its line breaks are all `\n`. */
  stateOf(text: string): EditorState {
    return EditorState.create({ doc: text, extensions: this.#extensions });
  }

  /** Makes edits that one undo takes back. */
  edit(edits: readonly Edit[]): void {
    const changes = edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text }));
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  replaceAll(text: string): void {
    this.edit([{ start: 0, end: this.view.state.doc.length, text }]);
  }

  select({ start, end }: Span): void {
    const { length } = this.view.state.doc;
    const selection = { anchor: Math.min(end, length), head: Math.min(start, length) };
    this.view.dispatch({ selection, scrollIntoView: true });
  }

  /** Tints a span, or none. */
  point(span: Span | null): void {
    const fits = span && span.end <= this.view.state.doc.length;
    this.view.dispatch({ effects: POINTED.show(fits ? [[span.start, span.end, "pointed"]] : []) });
  }

  colour(colours: readonly Colour[]): void {
    this.view.dispatch({ effects: COLOURS.show(colours) });
  }

  mark(problems: readonly Problem[]): void {
    if (problems.length === 0 && diagnosticCount(this.view.state) === 0) return;
    const diagnostics = problems.map(
      ({ start, end, severity, message, fixes }): Diagnostic => ({
        from: start,
        to: end,
        severity,
        message,
        renderMessage: () => element("span", {}, ...prose(message)),
        actions: fixes.map(({ title, apply }) => ({ name: title.replaceAll("`", ""), apply })),
      }),
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** The problem for an error in the text as it stands. Its fix does nothing once the text has changed. */
  problem(error: ParseError, severity: Problem["severity"] = "error"): Problem {
    const { doc } = this.view.state;
    const old = ({ start, end }: Edit): string =>
      doc.sliceString(start, Math.min(end, start + 100));
    const apply = (): void => {
      if (this.view.state.doc !== doc) return;
      this.edit(error.edits ?? []);
      this.view.focus();
    };
    const reveal = (): void => {
      this.select(error);
      this.view.focus();
    };
    const fixes = error.edits?.length ? [{ title: repairTitle(error, old), apply }] : [];
    return { ...error, severity, fixes, reveal };
  }
}
