// Files from and to the user's disk.

import type { GrammarFile } from "./project.ts";

const MOST_MEGABYTES = 50;

/** Asks the user for files. It gives none if they cancel. */
export async function chooseFiles(multiple: boolean): Promise<GrammarFile[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple });
  await new Promise((resolve) => {
    input.addEventListener("change", resolve);
    input.addEventListener("cancel", resolve);
    input.click();
  });
  return Promise.all(Array.from(input.files ?? [], read));
}

/** Reads UTF-8, or UTF-16 with a byte-order mark. */
async function read(file: File): Promise<GrammarFile> {
  if (file.size > MOST_MEGABYTES * 1e6) {
    throw new Error(`${file.name} is larger than ${MOST_MEGABYTES} MB.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return { name: file.name, text: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch {
    throw new Error(`${file.name} is not text in UTF-8 or UTF-16.`);
  }
}

export function download(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes.slice()]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
