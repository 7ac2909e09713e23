// Starts `xebnf lsp` for grammars, and for the extensions that each xebnf.toml names.

import { parse } from "smol-toml";
import { type ExtensionContext, type Uri, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const PROJECTS = "**/xebnf.toml";
const ALWAYS = [PROJECTS, "**/*.{g4,y,yy,ypp,atg}", "**/{highlights,tags,locals}.scm"];

interface Project {
  language?: Record<string, { extensions: string[] }>;
}

let client: LanguageClient | undefined;
/** Starts follow each other, so that only one server runs. */
let started: Promise<void> = Promise.resolve();

/** A project with a mistake has none, and the server says what is wrong with it. */
async function patterns(file: Uri): Promise<string[]> {
  try {
    const project = parse(new TextDecoder().decode(await workspace.fs.readFile(file))) as Project;
    const extensions = Object.values(project.language ?? {}).flatMap((it) => it.extensions);
    return extensions.map((extension) => `**/*.${extension.replace(/^\./, "")}`);
  } catch {
    return [];
  }
}

async function start(): Promise<void> {
  await deactivate();
  const projects = await workspace.findFiles(PROJECTS, "**/{node_modules,target}/**");
  const named = (await Promise.all(projects.map(patterns))).flat();
  const files = [...ALWAYS, ...named].map((pattern) => ({ scheme: "file", pattern }));
  const command = workspace.getConfiguration("xebnf").get("path", "xebnf");
  const documentSelector = [{ language: "xebnf" }, { language: "ebnf" }, ...files];
  client = new LanguageClient("xebnf", "xebnf", { command, args: ["lsp"] }, { documentSelector });
  await client.start();
}

export function activate(context: ExtensionContext): void {
  const restart = (): void => {
    started = started.then(start, start);
  };
  const projects = workspace.createFileSystemWatcher(PROJECTS);
  context.subscriptions.push(
    projects,
    projects.onDidCreate(restart),
    projects.onDidChange(restart),
    projects.onDidDelete(restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("xebnf.path")) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
}
