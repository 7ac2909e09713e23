// What the tests share. They use the package by its name, as its users do.

import { readdirSync, readFileSync } from "node:fs";
import { init, type Node } from "xebnf";

await init();

const ROOT = new URL("../../../../", import.meta.url);

/** Takes a path from the root of the checkout. */
export function bytes(path: string): Buffer {
  return readFileSync(new URL(path, ROOT));
}

export function read(path: string): string {
  return bytes(path).toString();
}

export function list(folder: string): string[] {
  return readdirSync(new URL(folder, ROOT)).map((name) => `${folder}/${name}`);
}

/** What `toSexp` should give, worked out from children, labels and offsets. */
export function walked(node: Node): string {
  if (node.isMissing) return `(MISSING ${node.kind})`;
  if (node.isToken) return JSON.stringify(node.text);
  const children = node.children.map((it) => ` ${it.label ? `${it.label}=` : ""}${walked(it)}`);
  return `(${node.kind}${children.join("")})`;
}

/** The error of this class that `call` throws. */
export function thrown<Failure>(
  Class: new (...values: never[]) => Failure,
  call: () => unknown,
): Failure {
  try {
    call();
  } catch (error) {
    if (error instanceof Class) return error;
    throw error;
  }
  throw new Error("nothing was thrown");
}
