// All that a user writes, as plain data.

export interface GrammarFile {
  readonly name: string;
  readonly text: string;
}

export interface Project {
  /** The first is the grammar. It may name the others. */
  readonly files: readonly [GrammarFile, ...GrammarFile[]];
  readonly text: string;
  readonly query: string;
  /** Empty for the grammar's default. */
  readonly start: string;
}

export const MOST_FILES = 32;

/** The project in data from a link or from storage, which may have any shape. */
export function toProject(data: unknown): Project | undefined {
  const { files, text, query, start } = Object(data);
  const isFile = (file: Partial<GrammarFile> | null): boolean =>
    typeof file?.name === "string" && typeof file.text === "string";
  const isProject =
    Array.isArray(files) &&
    files.length <= MOST_FILES &&
    files.every(isFile) &&
    new Set(files.map((file) => file.name)).size === files.length &&
    [text, query, start].every((field) => typeof field === "string");
  const [first, ...others] = isProject ? files : [];
  return first && { files: [first, ...others], text, query, start };
}

export function extension(name: string): string {
  return /\.([^.]*)$/.exec(name)?.[1]?.toLowerCase() ?? "";
}

export function withExtension(name: string, extension: string): string {
  return `${name.replace(/\.[^.]*$/, "")}.${extension}`;
}

export function isScanner(file: GrammarFile): boolean {
  return ["l", "ll", "lex", "lpp"].includes(extension(file.name));
}
