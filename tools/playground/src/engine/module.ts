// Fetches the WebAssembly module, which `vite.config.ts` has packed with Brotli.

import loadDecoder, { decompress } from "brotli-dec-wasm/web";
import address from "xebnf/xebnf.wasm?url";

async function load(): Promise<WebAssembly.Module> {
  const [response] = await Promise.all([fetch(address), loadDecoder()]);
  if (!response.ok) throw new Error(`The compiler could not be loaded (${response.status}).`);
  return WebAssembly.compile(decompress(new Uint8Array(await response.arrayBuffer())).slice());
}

/** It is compiled once for all workers, so that a new one is ready in a moment. */
export const module: Promise<WebAssembly.Module> = load();
