// Checks of the caller's arguments. The module would read a wrong type as garbage.

export function checkString(value: unknown, what: string): string {
  if (typeof value === "string") return value;
  const hint = value instanceof Uint8Array ? "; decode the bytes first" : "";
  throw new TypeError(`${what} must be a string${hint}`);
}

export function checkSpan(start: number, end: number, text: string): void {
  const areWhole = Number.isInteger(start) && Number.isInteger(end);
  if (!(areWhole && 0 <= start && start <= end && end <= text.length)) {
    throw new RangeError(`${start} to ${end} is no part of a text of length ${text.length}`);
  }
}
