// Compiles the grammar as it is typed, and shows its faults, its colours and its diagrams.

import type { Diagnostic } from "xebnf";
import type { Compilation, Compiled } from "../engine/grammars.ts";
import { Latest } from "../engine/latest.ts";
import { Remote, Stopped } from "../engine/remote.ts";
import { showDiagrams } from "../view/diagrams.ts";
import { find } from "../view/dom.ts";
import { listProblems, type Problem } from "../view/problems.ts";
import { notify, onPress, showStatus } from "../view/status.ts";
import { counted, duration, reason } from "../view/words.ts";
import { download } from "../work/disk.ts";
import { type Project, withExtension } from "../work/project.ts";
import { Files } from "./files.ts";

const ENGINES: Readonly<Record<string, string>> = {
  ll: "LL(1)",
  lalr: "LALR(1)",
  lr: "LR(1)",
  glr: "GLR",
};

export interface GrammarListener {
  readonly onEdit: () => void;
  /** It is `null` if the grammar did not compile. */
  readonly onCompiled: (parser: Compiled | null) => void;
}

export class GrammarPane {
  readonly files: Files;
  readonly #compiler = new Remote();
  readonly #compiling = new Latest(() => this.#compile());
  readonly #colouring = new Latest(() => this.#colour());
  readonly #drawing = new Latest(() => this.#draw());
  #parser: Compiled | null = null;
  /** It is `null` from an edit until that is compiled, since the places may have moved. */
  #diagnostics: readonly Diagnostic[] | null = null;
  #showsDiagrams = false;
  /** Only our own notations have a formatter. The others can be converted. */
  #canFormat = true;

  /** `helper` takes the short tasks, which must not wait for a long compile. */
  constructor(
    private readonly helper: Remote,
    private readonly listener: GrammarListener,
  ) {
    this.files = new Files({
      onEdit: () => {
        this.#changed();
        listener.onEdit();
      },
      onShow: () => {
        this.#colouring.request();
        this.#showProblems();
      },
    });
    onPress("#tidy", () => (this.#canFormat ? this.#format() : this.#convert()));
    onPress("#keep-compiling", () => {
      this.#compiler.isPatient = true;
      this.#changed();
    });
    onPress("#download", () => {
      if (this.#parser)
        download(withExtension(this.files.all[0].name, "parser"), this.#parser.image);
    });
  }

  load(files: Project["files"]): void {
    this.#diagnostics = [];
    this.files.load(files);
    showStatus("#grammar", "busy", "Compiling…");
    this.#changed();
  }

  set showsDiagrams(shows: boolean) {
    this.#showsDiagrams = shows;
    this.#drawing.request();
  }

  #changed(): void {
    this.#diagnostics = null;
    this.#compiling.request({ milliseconds: 300, stop: () => this.#compiler.stop() });
    this.#colouring.request();
    this.#drawing.request();
  }

  async #compile(): Promise<void> {
    find("#keep-compiling").hidden = true;
    const timer = setTimeout(() => showStatus("#grammar", "busy", "Compiling…"), 200);
    try {
      const compilation = await this.#compiler.call("compile", this.files.all);
      if (this.#compiling.isOutOfDate) return;
      showStatus(
        "#grammar",
        compilation.errors ? "error" : compilation.warnings ? "warning" : "fine",
        summary(compilation),
      );
      this.#conclude(compilation.parser, compilation.diagnostics);
    } catch (error) {
      if (this.#compiling.isOutOfDate) return;
      showStatus("#grammar", "error", reason(error));
      find("#keep-compiling").hidden = !(error instanceof Stopped);
      this.#conclude(null, []);
    } finally {
      clearTimeout(timer);
    }
  }

  #conclude(parser: Compiled | null, diagnostics: readonly Diagnostic[]): void {
    [this.#parser, this.#diagnostics] = [parser, diagnostics];
    find<HTMLButtonElement>("#download").disabled = !parser;
    this.#showProblems();
    this.listener.onCompiled(parser);
  }

  #showProblems(): void {
    const diagnostics = this.#diagnostics;
    if (!diagnostics) return;
    const problems = diagnostics.map((it) => this.#problem(it));
    this.files.editor.mark(
      problems.filter((_, index) => diagnostics[index]?.file === this.files.shown),
    );
    listProblems(find("#grammar .problems"), problems);
  }

  #problem(diagnostic: Diagnostic): Problem {
    const { files } = this;
    const inFile = (name: string | undefined, action: () => void): void => {
      if (!this.#diagnostics?.includes(diagnostic) || !files.show(name ?? "")) return;
      action();
      files.editor.view.focus();
    };
    return {
      ...diagnostic,
      file: diagnostic.file === files.shown ? undefined : diagnostic.file,
      // Its first two lines are the message and the place, which the list shows anyway.
      drawing: diagnostic.drawing.replace(/^.*\n *--> .*\n( *\|\n)?/, ""),
      reveal: () => inFile(diagnostic.file, () => files.editor.select(diagnostic)),
      fixes: diagnostic.fixes.map(({ title, edits }) => ({
        title,
        apply: () => inFile(edits[0]?.file, () => files.editor.edit(edits)),
      })),
    };
  }

  async #colour(): Promise<void> {
    const { editor, shown } = this.files;
    const looks = await this.helper.call("looks", editor.text, shown).catch(() => undefined);
    if (!looks || this.#colouring.isOutOfDate) return;
    editor.colour(looks.colours);
    this.#canFormat = looks.canFormat;
    find("#tidy").textContent = looks.canFormat ? "Format" : "Convert";
  }

  async #draw(): Promise<void> {
    if (!this.#showsDiagrams) return;
    try {
      const page = await this.helper.call("diagrams", this.files.all);
      if (!this.#drawing.isOutOfDate) showDiagrams(find("#diagrams"), page);
    } catch (error) {
      notify(`The diagrams could not be drawn. ${reason(error)}`);
    }
  }

  async #format(): Promise<void> {
    const { editor, shown } = this.files;
    const old = editor.text;
    const text = await this.helper.call("format", old, shown);
    if (text === undefined) throw new Error("A grammar with a syntax error can't be formatted.");
    if (editor.text === old && text !== old) editor.replaceAll(text);
  }

  async #convert(): Promise<void> {
    const old = this.files.all;
    const result = await this.helper.call("convert", old);
    if ("reason" in result) throw new Error(`It can't be converted: ${result.reason}`);
    const isUnchanged = JSON.stringify(old) === JSON.stringify(this.files.all);
    if (isUnchanged && confirm("Replace the grammar by the same in XEBNF?")) {
      this.files.replace([{ name: withExtension(old[0].name, "xebnf"), text: result.text }]);
    }
  }
}

function summary({ parser, errors, warnings }: Compilation): string {
  const parts = [
    parser &&
      `${ENGINES[parser.engine] ?? parser.engine} parser, made in ${duration(parser.milliseconds)}`,
    errors && counted(errors, "error"),
    warnings && counted(warnings, "warning"),
  ];
  return parts.filter(Boolean).join(" · ");
}
