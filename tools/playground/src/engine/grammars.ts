// The worker's methods that take a grammar.

import {
  type CompileOptions,
  compile as compileGrammar,
  type Diagnostic,
  GrammarError,
  load,
} from "xebnf";
import * as workbench from "xebnf/workbench";
import { extension, isScanner, type Project } from "../work/project.ts";

type Files = Project["files"];

export interface Compiled {
  readonly image: Uint8Array;
  readonly engine: string;
  readonly starts: readonly string[];
  readonly milliseconds: number;
}

export interface Compilation {
  readonly parser: Compiled | null;
  readonly errors: number;
  readonly warnings: number;
  /** The first hundred, errors first. */
  readonly diagnostics: readonly Diagnostic[];
}

function sources([first, ...others]: Files): [string, CompileOptions] {
  const files = Object.fromEntries(others.map((file) => [file.name, file.text]));
  const scanner = extension(first.name).startsWith("y") ? others.find(isScanner)?.name : undefined;
  return [first.text, { file: first.name, files, scanner }];
}

function compilation(parser: Compiled | null, all: readonly Diagnostic[]): Compilation {
  const errors = all.filter((it) => it.severity === "error");
  const warnings = all.filter((it) => it.severity !== "error");
  const diagnostics = [...errors, ...warnings].slice(0, 100);
  return { parser, errors: errors.length, warnings: warnings.length, diagnostics };
}

export function compile(files: Files): Compilation {
  try {
    const before = performance.now();
    const parser = compileGrammar(...sources(files));
    const milliseconds = performance.now() - before;
    const { engine, starts, warnings } = parser;
    const image = parser.toImage();
    parser.free();
    return compilation({ image, engine, starts, milliseconds }, warnings);
  } catch (error) {
    if (error instanceof GrammarError) return compilation(null, error.diagnostics);
    throw error;
  }
}

export function diagrams(files: Files): string {
  return workbench.diagrams(...sources(files));
}

/** The grammar in XEBNF, or the first reason why there is none. */
export function convert(files: Files): { text: string } | { reason: string } {
  try {
    return { text: workbench.convert(...sources(files)) };
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    return { reason: error.diagnostics.find((it) => it.severity === "error")?.message ?? "" };
  }
}

/** A few sentences are drawn and the longest is taken, since most are very short. */
export function sentence(image: Uint8Array, start: string | undefined): string | undefined {
  const parser = load(image);
  const seeds = Array.from(crypto.getRandomValues(new Uint32Array(3)));
  const found = seeds.flatMap((seed) => workbench.sentence(parser, seed, start) ?? []);
  parser.free();
  return found.sort((a, b) => b.length - a.length)[0];
}

/** More of them would hold up the editor at each key. */
const MOST_COLOURS = 50_000;

export function looks(
  text: string,
  file: string,
): { colours: workbench.Colour[]; canFormat: boolean } {
  const colours = workbench.grammarColours(text, file).slice(0, MOST_COLOURS);
  return { colours, canFormat: workbench.hasFormatter(text, file) };
}

export { format } from "xebnf/workbench";
