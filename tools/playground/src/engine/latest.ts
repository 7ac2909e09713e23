// Runs a task for the latest state only, however many changes come while it runs.

/** Ends a run that is out of date, unless that ends by itself within some time. */
export interface Interruption {
  readonly milliseconds: number;
  readonly stop: () => void;
}

export class Latest {
  #isRunning = false;
  #isOutOfDate = false;
  #grace: number | undefined;

  /** `task` must not throw. */
  constructor(private readonly task: () => Promise<void>) {}

  /** Whether the task was asked for again since its present run began. */
  get isOutOfDate(): boolean {
    return this.#isOutOfDate;
  }

  request(interruption?: Interruption): void {
    this.#isOutOfDate = true;
    if (!this.#isRunning) {
      this.#isRunning = true;
      // One run then serves all the changes that one event makes.
      queueMicrotask(() => this.#run());
    } else if (interruption) {
      this.#grace ??= window.setTimeout(interruption.stop, interruption.milliseconds);
    }
  }

  async #run(): Promise<void> {
    while (this.#isOutOfDate) {
      this.#isOutOfDate = false;
      this.#endGrace();
      await this.task();
    }
    this.#endGrace();
    this.#isRunning = false;
  }

  #endGrace(): void {
    clearTimeout(this.#grace);
    this.#grace = undefined;
  }
}
