// A project in the fragment of an address, which browsers send to no server.

import { type Project, toProject } from "./project.ts";

/** Browsers refuse addresses not much longer than this. */
const MOST_CHARACTERS = 1_000_000;
/** A short link can unpack to a thousand times its size. */
const MOST_BYTES = 20_000_000;

export async function pack(project: Project): Promise<string> {
  const json = new Blob([JSON.stringify(project)]);
  const packed = json.stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  if (json.size > MOST_BYTES || bytes.length > 0.75 * MOST_CHARACTERS) {
    throw new Error("This is too much for a link. Try it with a shorter text.");
  }
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Gives nothing if the link is damaged or too large. */
export async function unpack(packed: string): Promise<Project | undefined> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output): void {
      size += chunk.length;
      if (size > MOST_BYTES) throw new RangeError("the link holds too much");
      output.enqueue(chunk);
    },
  });
  try {
    const binary = atob(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    const json = bytes.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return toProject(await new Response(json).json());
  } catch {
    return undefined;
  }
}
