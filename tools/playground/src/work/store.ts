// Keeps the user's work in the browser. It is in IndexedDB, since `localStorage` is too small for a large text.

import { get, set } from "idb-keyval";
import { type Project, toProject } from "./project.ts";

const KEY = "xebnf-playground";

/** Each save copies all of the project, so a large one waits a millisecond for this many characters. */
const CHARACTERS_PER_MILLISECOND = 2000;

export async function savedProject(): Promise<Project | undefined> {
  try {
    return toProject(await get(KEY));
  } catch {
    return undefined;
  }
}

export class Saver {
  #timer: number | undefined;

  constructor(
    private readonly project: () => Project,
    private readonly onFailure: () => void,
  ) {
    document.addEventListener("visibilitychange", () => this.flush());
  }

  changed(characters: number): void {
    this.#timer ??= window.setTimeout(() => this.flush(), characters / CHARACTERS_PER_MILLISECOND);
  }

  /** Saves now what is waiting to be saved. */
  async flush(): Promise<void> {
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    try {
      await set(KEY, this.project());
    } catch {
      this.onFailure();
    }
  }
}
