import { brotliCompressSync, constants } from "node:zlib";
import { defineConfig, type Plugin } from "vite";

/** Under a name that ends in `.br`, some servers would have the browser unpack it. */
const MODULE = /xebnf-[\w-]+\.bin$/;
/** A larger module is the unoptimised one for tests, which is not worth a minute of packing. */
const MOST_RELEASE_BYTES = 8_000_000;

const output = {
  assetFileNames: ({ names }: { names: string[] }): string =>
    names.includes("xebnf_bg.wasm") ? "assets/xebnf-[hash].bin" : "assets/[name]-[hash][extname]",
};

/** Many static hosts have only gzip, whose short window misses most of what repeats in the module. */
const packModule: Plugin = {
  name: "pack-module",
  enforce: "post",
  generateBundle(_, bundle): void {
    for (const file of Object.values(bundle)) {
      if (file.type !== "asset" || !MODULE.test(file.fileName)) continue;
      const quality = file.source.length > MOST_RELEASE_BYTES ? 0 : 11;
      file.source = brotliCompressSync(file.source, {
        params: { [constants.BROTLI_PARAM_QUALITY]: quality },
      });
    }
  },
};

export default defineConfig({
  // The page then works in any folder of any server.
  base: "./",
  plugins: [packModule],
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
    rolldownOptions: { output, checks: { bundlerTimings: false } },
  },
  worker: { format: "es", rolldownOptions: { output } },
  preview: { host: "127.0.0.1" },
});
