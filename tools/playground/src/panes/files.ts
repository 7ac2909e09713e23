// A grammar's files: one editor, a tab for each file, and the choice of the notation.

import type { EditorState } from "@codemirror/state";
import { element, find } from "../view/dom.ts";
import { Editor } from "../view/editor.ts";
import { notify, onPress } from "../view/status.ts";
import { showTabs } from "../view/tabs.ts";
import { chooseFiles } from "../work/disk.ts";
import {
  extension,
  type GrammarFile,
  isScanner,
  MOST_FILES,
  type Project,
  withExtension,
} from "../work/project.ts";

/** Each with its extensions. */
const NOTATIONS: readonly (readonly [string, ...string[]])[] = [
  ["EBNF, ISO, W3C", "ebnf", "bnf"],
  ["XEBNF", "xebnf"],
  ["ANTLR 4", "g4"],
  ["yacc, Bison", "y", "yy", "ypp"],
  ["Coco/R", "atg"],
  ["JSON description", "json"],
];

interface OpenFile {
  name: string;
  /** For the file in the editor, it is the editor's. */
  state: EditorState;
}

export class Files {
  readonly editor: Editor;
  readonly #notation = find<HTMLSelectElement>("#notation");
  #files: OpenFile[] = [];
  #shown = 0;

  constructor(
    private readonly listener: { readonly onEdit: () => void; readonly onShow: () => void },
  ) {
    this.editor = new Editor(find("#grammar .editor"), {
      label: "Grammar",
      placeholder: 'list : NUMBER ++ "," ;',
      wraps: false,
      onUpdate: ({ state, docChanged }) => {
        const file = this.#files[this.#shown];
        if (file) file.state = state;
        if (docChanged) listener.onEdit();
      },
    });
    this.#notation.append(
      ...NOTATIONS.map(([title, value]) => element("option", { value }, title)),
    );
    this.#notation.onchange = () => this.#setNotation(this.#notation.value);
    onPress("#add-file", () => this.#add());
    onPress("#remove-file", () => this.#remove());
    onPress("#open-grammar", () => this.#open());
  }

  get all(): Project["files"] {
    const [first = { name: "grammar.ebnf", text: "" }, ...others] = this.#files.map(
      ({ name, state }): GrammarFile => ({ name, text: state.doc.toString() }),
    );
    return [first, ...others];
  }

  /** The name of the file in the editor. */
  get shown(): string {
    return this.#files[this.#shown]?.name ?? "";
  }

  load(files: readonly GrammarFile[]): void {
    this.#files = files.map(({ name, text }) => ({ name, state: this.editor.stateOf(text) }));
    this.#show(0);
  }

  /** As `load`, but as a change that the user made. */
  replace(files: readonly GrammarFile[]): void {
    this.load(files);
    this.listener.onEdit();
  }

  /** Brings a file into the editor, and says whether there is one of this name. */
  show(name: string): boolean {
    const index = this.#files.findIndex((file) => file.name === name);
    if (index >= 0 && index !== this.#shown) this.#show(index);
    return index >= 0;
  }

  #show(index: number): void {
    const [first, file] = [this.#files[0], this.#files[index]];
    if (!first || !file) return;
    this.#shown = index;
    this.editor.view.setState(file.state);
    const names = this.#files.map((it) => it.name);
    showTabs(find("#files"), names, index, (chosen) => this.#show(chosen));
    find("#remove-file").hidden = index === 0;
    find("#add-file").hidden = names.length >= MOST_FILES;
    const notation = NOTATIONS.find((it) => it.includes(extension(first.name), 1));
    this.#notation.value = notation?.[1] ?? "";
    this.listener.onShow();
  }

  #setNotation(extension: string): void {
    const [first] = this.#files;
    if (!first) return;
    const name = withExtension(first.name, extension);
    if (this.#files.some((file) => file.name === name)) notify(`There already is a file ${name}.`);
    else first.name = name;
    this.#show(0);
    this.listener.onEdit();
  }

  #add(): void {
    const own = extension(this.all[0].name);
    const name = prompt("The new file's name:", own === "y" ? "scanner.l" : `base.${own}`)?.trim();
    if (!name || this.show(name)) return;
    this.#show(this.#files.push({ name, state: this.editor.stateOf("") }) - 1);
    this.editor.view.focus();
    this.listener.onEdit();
  }

  #remove(): void {
    if (this.editor.text && !confirm(`Remove ${this.shown}?`)) return;
    this.#files.splice(this.#shown, 1);
    this.#show(0);
    this.editor.view.focus();
    this.listener.onEdit();
  }

  async #open(): Promise<void> {
    const files = await chooseFiles(true);
    if (files.length > MOST_FILES)
      throw new Error(`A grammar here has at most ${MOST_FILES} files.`);
    // The grammar is the file that is no scanner, and that no other file names.
    const stem = (file: GrammarFile): string => file.name.replace(/\.[^.]*$/, "");
    const isNamed = (file: GrammarFile): boolean =>
      files.some((other) => other !== file && other.text.includes(stem(file)));
    const rank = (file: GrammarFile): number => (isScanner(file) ? 2 : Number(isNamed(file)));
    if (files.length > 0) this.replace(files.toSorted((a, b) => rank(a) - rank(b)));
  }
}
