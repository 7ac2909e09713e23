// Numbers and texts as people read them.

const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });

export function counted(count: number, one: string, many: string = `${one}s`): string {
  return `${NUMBERS.format(count)} ${count === 1 ? one : many}`;
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${NUMBERS.format(milliseconds / 1000)} s`;
  return milliseconds < 1 ? "under 1 ms" : `${Math.round(milliseconds)} ms`;
}

/** The text on one line. */
export function inline(text: string): string {
  return text.replace(/\n\s*/g, "↵");
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
