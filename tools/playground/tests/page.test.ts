import { deflateSync } from "node:zlib";
import { expect } from "@playwright/test";
import { SLOW_GRAMMAR, SLOW_PARSE, test } from "./playground.ts";

function link(data: unknown): string {
  return `/#share=${deflateSync(JSON.stringify(data)).toString("base64url")}`;
}

test("work is kept and shared", async ({ ground, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.goto("/");
  await expect(ground.rows.first()).toHaveText("program");

  await test.step("it survives a look at an example, and a reload", async () => {
    await ground.write("Text", "mine = 1;");
    await ground.open("indentation");
    await expect(ground.editor("Text")).toContainText("fruit");
    await page.getByLabel("Example").selectOption("Your work");
    await expect(ground.editor("Text")).toHaveText("mine = 1;");
    await page.reload();
    await expect(ground.rows.nth(2)).toHaveText("name: ID mine");
  });

  await test.step("a link holds all of it", async () => {
    await ground.press("Share");
    await expect(ground.notice).toContainText("copied");
    const address = await page.evaluate(() => navigator.clipboard.readText());
    await ground.write("Grammar", "other : ID ;");
    await ground.write("Text", "other");
    await page.goto(address);
    await expect(ground.rows.nth(2)).toHaveText("name: ID mine");
  });

  await test.step("a bad link says so, and leaves the work", async () => {
    const vast = { files: [{ name: "a", text: "" }], text: " ".repeat(21e6), query: "", start: "" };
    for (const address of [
      link({ files: [1] }),
      link(null),
      link(vast),
      link("cut").slice(0, -3),
    ]) {
      await ground.notice.evaluate((notice) => notice.replaceChildren());
      await page.goto(address);
      await expect(ground.notice).toContainText("This link is damaged");
      await expect(ground.editor("Text")).toHaveText("other");
    }
  });

  await test.step("markup from a link stays text", async () => {
    const markup = "</head><u id=x>";
    const text = `// ${markup}\n%greedy "${markup}" ;\nall : "${markup}" ANY* ;\n%token ANY /<b>/ ;`;
    const query = `"${markup}" @it`;
    await page.goto(
      link({
        files: [{ name: `${markup}.ebnf`, text }],
        text: `${markup}<b>${markup}`,
        query,
        start: markup,
      }),
    );
    await expect(page.locator("#text .problems")).toContainText(markup);
    await expect(ground.rows.nth(1)).toContainText(markup);
    await expect(page.locator("#files")).toContainText("<u id=x>");
    await ground.showTab("Query");
    await expect(page.locator("#captures")).toContainText(markup);
    await ground.showTab("Diagrams");
    await expect(page.frameLocator("#diagrams").locator("svg")).toContainText("</head><u");
    for (const frame of page.frames()) await expect(frame.locator("u, b")).toHaveCount(0);
  });

  await test.step("a narrow window needs no scrolling sideways, and a dark one is dark", async () => {
    await page.setViewportSize({ width: 340, height: 700 });
    await page.emulateMedia({ colorScheme: "dark" });
    await ground.open("calculator");
    for (const control of await page.locator("header select, #share, .bar button").all()) {
      await control.evaluate((it) => scrollBy(0, it.getBoundingClientRect().top - 100));
      await expect(control).toBeInViewport({ ratio: 1 });
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    await expect(page.locator("#text")).toHaveCSS("background-color", "rgb(22, 24, 29)");
  });
});

test("work that takes too long is stopped", async ({ ground, page }) => {
  await page.clock.install();
  await ground.open("indentation");
  const [grammar, text] = SLOW_PARSE;

  await test.step("a slow grammar, by the limit or by the next edit", async () => {
    await ground.openFiles("Open grammar files", { "slow.ebnf": SLOW_GRAMMAR });
    await expect(ground.state("grammar")).toHaveText("Compiling…");
    await page.clock.fastForward(10_000);
    await expect(ground.state("grammar")).toHaveText("Stopped after 10 seconds.");
    await ground.press("Compile without a limit");
    await expect(ground.state("grammar")).toHaveText("Compiling…");
    await page.clock.fastForward(60_000);
    await ground.write("Text", "a");
    await expect(ground.rows.nth(2)).toHaveText("word: ID a");
    await expect(ground.state("grammar")).toHaveText("Compiling…");
    await ground.write("Grammar", grammar);
    await expect(ground.rows).toHaveText(["e", '"a"']);
  });

  await test.step("a slow text, after which the next one is parsed", async () => {
    await ground.write("Text", text);
    await expect(ground.state("text")).toHaveText("Parsing…");
    await page.clock.fastForward(10_000);
    await expect(ground.state("text")).toHaveText("Stopped after 10 seconds.");
    await ground.write("Text", "a a");
    await expect(ground.rows).toHaveText(["e", "e", '"a"', "e", '"a"']);
  });
});
