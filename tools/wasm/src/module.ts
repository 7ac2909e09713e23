// Loads the WebAssembly module, and owns what lives in its memory.

import instantiate from "../module/xebnf.js";

let loading: Promise<unknown> | undefined;
let isLoaded = false;

/**
 * Loads the WebAssembly module. It must have finished before anything else is called. Further calls
 * do nothing.
 *
 * @param source The module, its bytes or its address, if it is not where the package has it.
 */
export async function init(
  source?: WebAssembly.Module | BufferSource | URL | string,
): Promise<void> {
  loading ??= load(source ?? new URL("../module/xebnf_bg.wasm", import.meta.url));
  try {
    await loading;
    isLoaded = true;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

async function load(source: WebAssembly.Module | BufferSource | URL | string): Promise<unknown> {
  // Node can't fetch a file. An `import` of its module would make bundlers look for that.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  const isFile = files && source instanceof URL && source.protocol === "file:";
  return instantiate({ module_or_path: isFile ? await files.readFile(source) : source });
}

/** @internal */
export function checkLoaded(): void {
  if (!isLoaded) throw new Error("xebnf is not loaded yet: `await init()` first");
}

/** Holds memory in the WebAssembly module, until it is collected or freed. */
export abstract class Resource {
  #handle: { free(): void } | undefined;

  /** @internal */
  constructor(handle: { free(): void }) {
    this.#handle = handle;
  }

  /** Gives its memory back now. The garbage collector does that only between two turns of the event loop. */
  free(): void {
    this.#handle?.free();
    this.#handle = undefined;
  }

  /** @internal */
  protected living<Handle>(what: string): Handle {
    if (!this.#handle) throw new Error(`this ${what} has been freed`);
    return this.#handle as Handle;
  }
}
