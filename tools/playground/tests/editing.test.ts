import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { init, load } from "xebnf";
import { largeJson, test } from "./playground.ts";

test("a text and its tree", async ({ ground, page }) => {
  await ground.open("json");

  await test.step("the tree follows each key, and the text has colours", async () => {
    await ground.write("Text", '["😀", 1]');
    await expect(ground.rows).toHaveText([
      "json",
      "array",
      '"["',
      'STRING "😀"',
      '","',
      "NUMBER 1",
      '"]"',
    ]);
    await ground.keys("ArrowLeft", "2");
    await expect(ground.chosenRow).toHaveText('"]"');
    await expect(ground.rows.nth(5)).toHaveText("NUMBER 12");
    await expect(page.locator("#text .look-number")).toHaveText("12");
  });

  await test.step("a node and its text select each other", async () => {
    await ground.keys("ArrowLeft");
    await expect(ground.chosenRow).toHaveText("NUMBER 12");
    await ground.rows.nth(3).click();
    await expect(page.locator("#text .look-pointed")).toHaveText('"😀"');
    await ground.keys("Enter");
    await expect.poll(() => ground.selection()).toBe('"😀"');
  });

  await test.step("the keyboard leaves the editor, and walks and folds the tree", async () => {
    await ground.keys("Escape", "Tab", "Tab");
    await expect(page.getByRole("tree")).toBeFocused();
    await ground.keys("ArrowDown", "ArrowLeft", "ArrowLeft");
    await expect(ground.rows).toHaveText(["json", 'array ["😀", 12]']);
    await ground.keys("ArrowRight");
    await expect(ground.rows).toHaveCount(7);
  });

  await test.step("an error is marked in place, and its fix mends the text", async () => {
    await ground.openFiles("Open a text file", { "a.json": '\ufeff[\r\n"😀" true]' });
    await expect(page.locator("#text .cm-lintRange-error")).toHaveText("true");
    await expect(page.locator("#text .place")).toHaveText("2:6");
    await expect(ground.rows.filter({ hasText: "missing" })).toHaveText('"," missing');
    await ground.press(/^insert ,/i);
    await expect(ground.state("text")).toHaveText(/^No errors/);
    await expect(ground.editor("Text")).toHaveText('["😀", true]');
  });

  await test.step("a file that is no text is refused", async () => {
    await ground.openFiles("Open a text file", { "a.png": Buffer.from([0x89, 0xff, 0]) });
    await expect(ground.notice).toHaveText("a.png is not text in UTF-8 or UTF-16.");
  });

  await test.step("a query lists and marks its captures, or its own error", async () => {
    await ground.showTab("Query");
    await ground.write("Query", "(STRNG) @s");
    await expect(page.locator("#query-panel .cm-lintRange-error")).toHaveText("STRNG");
    await ground.write("Query", '"true" @yes');
    await expect(page.locator("#captures li")).toHaveText(['@yes "true" true']);
    await expect(page.locator("#text .look-captured")).toHaveText("true");
    await ground.showTab("Tree");
  });

  await test.step("a random sentence parses, and can be undone", async () => {
    await ground.press("Random sentence");
    await expect(ground.editor("Text")).not.toHaveText('["😀", true]');
    await expect(ground.state("text")).toHaveText(/^No errors/);
    await ground.editor("Text").press("ControlOrMeta+z");
    await expect(ground.editor("Text")).toHaveText('["😀", true]');
  });

  await test.step("a large tree is drawn only where it is in sight", async () => {
    await ground.openFiles("Open a text file", { "large.json": largeJson(30_000) });
    await expect(ground.editor("Text")).toContainText("orbit");
    await ground.editor("Text").press("ControlOrMeta+End");
    await expect(ground.chosenRow).toHaveId(/^row-\d{5}$/);
    await expect(ground.chosenRow).toBeInViewport();
    expect(await ground.rows.count()).toBeLessThan(120);
    await page.getByRole("tree").evaluate((tree) => tree.scrollTo(0, 0));
    await expect(ground.rows.first()).toHaveText("json");
  });
});

test("a grammar", async ({ ground, page }) => {
  await ground.open("mistakes");

  await test.step("a fault and a conflict are marked in place, with their fixes", async () => {
    await expect(page.locator("#grammar .cm-lintRange-error")).toHaveText("statment");
    await ground.press(/^write statement/i);
    await expect(ground.state("grammar")).toHaveClass("warning");
    await expect(page.locator("#grammar .cm-lintRange-warning")).toHaveText('"else"');
    await expect(page.locator("#grammar pre")).toContainText("example:");
    await ground.press(/^add %greedy/i);
    await expect(ground.state("grammar")).toHaveClass("fine");
    await expect(page.locator("#grammar .look-keyword")).toHaveText("%greedy");
  });

  await test.step("it is formatted, and a start rule is chosen", async () => {
    await ground.write("Grammar", "%start a b;\na:ID b;\nb:NUMBER;");
    await ground.press("Format");
    await expect(ground.editor("Grammar")).toContainText("a : ID b ;");
    await ground.write("Text", "1");
    await page.getByLabel("Start rule").selectOption("b");
    await expect(ground.rows).toHaveText(["b", "NUMBER 1"]);
  });

  await test.step("its image is saved", async () => {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      ground.press("Save parser"),
    ]);
    await init();
    expect(
      load(await readFile(await download.path()))
        .parse("x 1")
        .toSexp(),
    ).toBe('(a "x" (b "1"))');
  });

  await test.step("its diagrams follow it, and link its rules", async () => {
    await page.getByRole("tab", { name: "Tree" }).press("ArrowRight");
    const diagrams = page.frameLocator("#diagrams");
    await diagrams.locator("#a svg a").click();
    await expect(diagrams.locator(":target h3")).toHaveText("b");
    await ground.write("Grammar", "c : NUMBER ;");
    await expect(diagrams.locator("h3")).toHaveText(["c"]);
    await ground.showTab("Tree");
    await expect(ground.rows).toHaveText(["c", "NUMBER 1"]);
  });

  await test.step("while it is broken, the text keeps the last parser", async () => {
    await ground.write("Grammar", 'd : "1" ^ "2" ;');
    await expect(ground.state("text")).toHaveText(/by the last grammar that compiled/);
    await page.getByLabel("Notation").selectOption("XEBNF");
    await expect(ground.rows).toHaveText(["d", '"1"']);
  });

  await test.step("files are opened together, added and removed", async () => {
    await ground.openFiles("Open grammar files", {
      "Words.g4": "lexer grammar Words; ONE : '1' ;",
      "Main.g4": "parser grammar Main; options { tokenVocab = Words; } main : ONE ;",
    });
    await expect(ground.rows.first()).toHaveText("main");
    page.on("dialog", (dialog) => dialog.accept("Words.g4"));
    await ground.showTab("Words.g4");
    await ground.press("Remove this file");
    await expect(page.locator("#grammar .problems")).toContainText("can't read");
    await ground.press("Add a file");
    await ground.write("Grammar", "lexer grammar Words; ONE : [0-9] ;");
    await expect(ground.state("grammar")).toHaveClass("fine");
  });

  await test.step("every notation is read, and converted", async () => {
    const roots = {
      antlr: "query",
      coco: "Turtle",
      iso: "duration",
      w3c: "Path",
      description: "list",
      bison: "program",
    };
    for (const [example, root] of Object.entries(roots)) {
      await ground.open(example);
      await expect(ground.rows.first()).toHaveText(root);
      await expect(ground.state("text")).toHaveText(/^No errors/);
    }
    await ground.press("Convert");
    await expect(page.locator("#files .tab")).toHaveText(["rules.xebnf"]);
    await expect(ground.editor("Grammar")).toContainText("%token ATOM");
  });
});
