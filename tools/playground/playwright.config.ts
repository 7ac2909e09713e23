import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

/** Without one, Playwright takes the browser that `npx playwright install chromium` fetches. */
const chromium: string | undefined = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium-headless-shell", "chromium"].map((name) => join(folder, name)))
  .find(existsSync);

export default defineConfig({
  testDir: "tests",
  workers: 1,
  reporter: "list",
  forbidOnly: true,
  // These only end a test that hangs. The module is not optimised, and the machine may be busy.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  use: {
    actionTimeout: 60_000,
    viewport: { width: 1400, height: 800 },
    launchOptions: { executablePath: chromium },
  },
  projects: [
    { name: "features", testMatch: "*.test.ts" },
    { name: "measurements", testMatch: "*.measure.ts" },
  ],
  // The system chooses the port, and the pattern puts the address into the environment.
  webServer: {
    command: "vite preview --port 0 --bypass-lock",
    env: { FORCE_COLOR: "0" },
    wait: { stdout: /(?<playwright_test_base_url>http:\/\/127\.0\.0\.1:\d+)/ },
  },
});
