// The examples. Each is a folder of `examples/`, or has its grammar in `grammars/languages/`.

import type { GrammarFile, Project } from "./project.ts";

const FILES = import.meta.glob<string>(
  ["../../examples/*/*", "../../../../grammars/languages/*.xebnf"],
  {
    query: "?raw",
    import: "default",
    eager: true,
  },
);

export interface Example {
  readonly id: string;
  readonly title: string;
  /** Something to try. */
  readonly hint: string;
  readonly project: Project;
}

/** Without `names`, the grammar is the language of the same name. */
function example(id: string, title: string, hint: string, ...names: string[]): Example {
  const own = (name: string): string => FILES[`../../examples/${id}/${name}`] ?? "";
  const language: GrammarFile = {
    name: `${id}.xebnf`,
    text: FILES[`../../../../grammars/languages/${id}.xebnf`] ?? "",
  };
  const [first = language, ...others] = names.map((name) => ({ name, text: own(name) }));
  const [text, query] = [own("sample.txt"), own("query.scm")];
  return { id, title, hint, project: { files: [first, ...others], text, query, start: "" } };
}

export const FIRST: Example = example(
  "calculator",
  "Calculator",
  "Type on either side, or click a node. Delete a bracket to see the parser recover.",
  "calculator.ebnf",
);

export const GROUPS: Readonly<Record<string, readonly Example[]>> = {
  "A tour": [
    FIRST,
    example(
      "mistakes",
      "Mistakes and their fixes",
      "This grammar has a slip and a conflict. Apply the fixes below it.",
      "mistakes.ebnf",
    ),
    example(
      "any-order",
      "Fields in any order",
      "Swap two fields, repeat one, or leave one out.",
      "servers.xebnf",
    ),
    example(
      "indentation",
      "Indentation",
      "Indent a line further, and watch it move in the tree.",
      "outline.ebnf",
    ),
    example(
      "lookahead",
      "Unbounded lookahead",
      "Only the => tells parameters from a tuple. Remove the %split to see the conflict.",
      "arrows.ebnf",
    ),
    example("template", "Templates", "A string in a hole has holes of its own, to any depth."),
  ],
  Languages: [
    example("json", "JSON", "Open a file of some megabytes. The tree still follows each key."),
    example(
      "toml",
      "TOML",
      "A key may look like a number or a date. The parser's state tells them apart.",
    ),
    example("lua", "Lua", "The query finds each function's name."),
    example("python", "Python", "match is a keyword only where it begins a statement."),
    example("go", "Go", "The ends of lines are semicolons, as the tree shows."),
    example(
      "javascript",
      "JavaScript",
      "Regexes, templates and inserted semicolons, with no code in the grammar.",
    ),
    example("java", "Java", "Casts, generics and lambdas begin alike. Later text decides."),
  ],
  "Other notations": [
    example("antlr", "ANTLR 4", "A .g4 file runs as it is. Open one of your own.", "Query.g4"),
    example("bison", "Bison with flex", "The scanner is in the second file.", "rules.y", "rules.l"),
    example("coco", "Coco/R", "Convert shows the same grammar in XEBNF.", "Turtle.atg"),
    example(
      "iso",
      "ISO 14977",
      "The EBNF of standards and textbooks, in which { } is zero or more.",
      "duration.ebnf",
    ),
    example("w3c", "W3C", "The EBNF of XML and SPARQL.", "path.ebnf"),
    example(
      "description",
      "A description in JSON",
      "A grammar as data, for programs that write grammars.",
      "list.json",
    ),
  ],
};

export function findExample(id: string): Example | undefined {
  return Object.values(GROUPS)
    .flat()
    .find((example) => example.id === id);
}
