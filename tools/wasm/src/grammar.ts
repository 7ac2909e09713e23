// Hands a grammar's files to the module.

import { GrammarHandle } from "../module/xebnf.js";
import { checkString } from "./checks.js";
import { checkLoaded } from "./module.js";

export interface CompileOptions {
  /** The grammar's name, whose extension tells its notation. The default is `grammar.ebnf`. */
  readonly file?: string | undefined;
  /** The texts of the files that it extends or imports, by their paths. */
  readonly files?: Readonly<Record<string, string>> | undefined;
  /** The path in `files` of the scanner that goes with a grammar of yacc's. */
  readonly scanner?: string | undefined;
}

/** @internal */
export function withGrammar<Result>(
  grammar: string,
  options: CompileOptions,
  use: (handle: GrammarHandle) => Result,
): Result {
  checkLoaded();
  if (typeof options !== "object") {
    throw new TypeError('the options must be an object, such as `{ file: "Calc.g4" }`');
  }
  const { file = "grammar.ebnf", files = {}, scanner } = options;
  const others = Object.entries(files).map(([name, text]) => checkString(text, `\`${name}\``));
  const handle = new GrammarHandle(
    [checkString(file, "`file`"), ...Object.keys(files)],
    [checkString(grammar, "the grammar"), ...others],
    scanner === undefined ? undefined : checkString(scanner, "`scanner`"),
  );
  try {
    return use(handle);
  } finally {
    handle.free();
  }
}
