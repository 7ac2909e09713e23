import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { read } from "./support.js";

test("the manual's programs print what it says", () => {
  const page = read("docs/web.md");
  const blocks = (language: string): string =>
    Array.from(
      page.matchAll(new RegExp(`\`\`\`${language}\n([^\`]|\`(?!\`\`))*`, "g")),
      ([block]) => block.replace(/.*\n/, ""),
    ).join("");
  const printed = execFileSync(process.execPath, ["--input-type=module"], {
    input: blocks("js"),
    cwd: import.meta.dirname,
  });
  assert.notEqual(blocks("text"), "");
  assert.equal(printed.toString(), blocks("text"));
});
