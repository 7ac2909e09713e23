import { defineConfig } from "vite";

export default defineConfig({
  // The page then works in any folder of any server.
  base: "./",
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 700,
    reportCompressedSize: false,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
  worker: { format: "es" },
  preview: { host: "127.0.0.1" },
});
