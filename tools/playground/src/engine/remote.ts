// Calls a worker's methods one after another, and replaces a worker that takes too long or fails.

import { module } from "./module.ts";
import type { Call, Methods, Reply } from "./worker.ts";

export const LIMIT_SECONDS = 10;

/** A call was ended: by the limit on its time, or because nobody needs its result any more. */
export class Stopped extends Error {
  constructor(readonly byLimit: boolean) {
    super(`Stopped after ${LIMIT_SECONDS} seconds.`);
  }
}

export class Remote {
  /** Lets the next call take as long as it needs. */
  isPatient = false;
  #worker: Worker | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #fail: ((error: Error) => void) | undefined;

  call<Name extends keyof Methods>(
    method: Name,
    ...values: Parameters<Methods[Name]>
  ): Promise<ReturnType<Methods[Name]>> {
    const result = this.#queue.then(async () => this.#send(await module, { method, values }));
    this.#queue = result.catch(() => undefined);
    return result as Promise<ReturnType<Methods[Name]>>;
  }

  /** Ends the call that is running, if there is one. */
  stop(): void {
    this.#fail?.(new Stopped(false));
  }

  async #send(module: WebAssembly.Module, call: Call): Promise<unknown> {
    const worker =
      this.#worker ?? new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    if (!this.#worker) worker.postMessage(module);
    this.#worker = worker;
    const expire = (): void => this.#fail?.(new Stopped(true));
    const timer = this.isPatient ? undefined : setTimeout(expire, LIMIT_SECONDS * 1000);
    this.isPatient = false;
    try {
      return await new Promise((resolve, reject) => {
        this.#fail = reject;
        worker.onerror = () => reject(new Error("The worker could not run."));
        worker.onmessage = ({ data }: MessageEvent<Reply>) =>
          "result" in data ? resolve(data.result) : reject(new Error(`It failed: ${data.failure}`));
        worker.postMessage(call);
      });
    } catch (error) {
      worker.terminate();
      this.#worker = undefined;
      throw error;
    } finally {
      clearTimeout(timer);
      this.#fail = undefined;
    }
  }
}
