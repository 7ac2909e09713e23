// A worker. Its first message is the WebAssembly module, and each further one is a call.

import { init } from "xebnf";
import * as grammars from "./grammars.ts";
import { look } from "./texts.ts";

const methods = { ...grammars, look };

export type Methods = typeof methods;
export type Call = { readonly method: keyof Methods; readonly values: readonly unknown[] };
export type Reply = { readonly result: unknown } | { readonly failure: string };

let loading: Promise<void> | undefined;

addEventListener("message", async ({ data }: MessageEvent<WebAssembly.Module | Call>) => {
  if (data instanceof WebAssembly.Module) {
    loading = init(data);
    return;
  }
  try {
    await loading;
    postMessage({ result: Reflect.apply(methods[data.method], null, data.values) } satisfies Reply);
  } catch (error) {
    postMessage({
      failure: error instanceof Error ? error.message : String(error),
    } satisfies Reply);
  }
});
