// The page as the tests see it. Any test fails if the page throws, or asks another site for anything.

import { test as base, expect, type Locator, type Page } from "@playwright/test";

type EditorName = "Grammar" | "Text" | "Query";

export class Playground {
  readonly rows: Locator;
  readonly chosenRow: Locator;
  readonly notice: Locator;

  constructor(readonly page: Page) {
    this.rows = page.locator("[role=treeitem]");
    this.chosenRow = page.locator("[role=treeitem][aria-selected=true]");
    this.notice = page.locator("#notice");
  }

  /** Opens an example, and waits for its grammar to be compiled. */
  async open(example: string): Promise<void> {
    if (this.page.url() === "about:blank") await this.page.goto(`/#example=${example}`);
    else await this.page.getByLabel("Example").selectOption(example);
    await expect(this.page).toHaveURL(new RegExp(`#example=${example}$`));
    await expect(this.page.getByLabel("Example")).toHaveValue(example);
    await expect(this.state("grammar")).toHaveText(/parser|error/);
  }

  editor(name: EditorName): Locator {
    return this.page.locator(`.cm-content[aria-label=${name}]`);
  }

  state(of: "grammar" | "text" | "query"): Locator {
    return this.page.locator(`output[aria-label="State of the ${of}"]`);
  }

  async press(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name }).click();
  }

  async showTab(name: string): Promise<void> {
    await this.page.getByRole("tab", { name, exact: true }).click();
  }

  async keys(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  /** Replaces all that is in an editor. */
  async write(name: EditorName, text: string): Promise<void> {
    await this.editor(name).press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async openFiles(button: string, files: Record<string, string | Buffer>): Promise<void> {
    const [chooser] = await Promise.all([
      this.page.waitForEvent("filechooser"),
      this.press(button),
    ]);
    const payloads = Object.entries(files).map(([name, text]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(text),
    }));
    await chooser.setFiles(payloads);
  }

  /** What is selected in the editor that has the focus. */
  selection(): Promise<string | undefined> {
    return this.page.evaluate(() => getSelection()?.toString());
  }
}

export const test = base.extend<{ ground: Playground }>({
  ground: async ({ page, context, baseURL }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => {
      // Playwright tries to put its clock into the empty frame for diagrams, too.
      const isOfClock = message.text().startsWith("Blocked script execution in 'about:blank'");
      if (message.type() === "error" && !isOfClock) faults.push(message.text());
    });
    context.on("request", (request) => {
      if (new URL(request.url()).origin !== baseURL) faults.push(request.url());
    });
    await use(new Playground(page));
    expect(faults).toEqual([]);
  },
});

/** JSON with at least this many characters. */
export function largeJson(size: number): string {
  const moons: string[] = [];
  for (let length = 0; length < size; length += moons.at(-1)?.length ?? 0) {
    moons.push(`{"id": ${moons.length}, "name": "Io 🌋", "orbit": [421.7, 1.77], "wet": false}`);
  }
  return `[\n${moons.join(",\n")}\n]`;
}

/** Two thousand operators without precedence, each of which conflicts with all. */
export const SLOW_GRAMMAR: string = `e : ${Array.from({ length: 2000 }, (_, n) => `e "o${n}" e |\n`).join("")} ID ;`;

/** A grammar, and a text for which it has vastly many trees. */
export const SLOW_PARSE: readonly [string, string] = [
  '%engine glr ; %allow ambiguous ; e : e e e | e e | "a" ;',
  "a ".repeat(3000),
];
