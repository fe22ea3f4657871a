// A proof in the fragment of a link, which no server sees: JSON, compressed by zlib, in base64url.

import type { Work } from "./protocol.ts";

export const SHARE = "share/";
const MAX_LINK_CHARACTERS = 100_000;
export const MAX_TEXT_BYTES = 1 << 20;

class TooLarge extends Error {}

/** Stops at the limit, as a short link can unpack to gigabytes. */
async function through(bytes: BlobPart, stream: CompressionStream | DecompressionStream): Promise<Blob> {
  const reader = new Blob([bytes]).stream().pipeThrough(stream).getReader();
  const chunks: BlobPart[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MAX_TEXT_BYTES) {
      await reader.cancel();
      throw new TooLarge();
    }
    chunks.push(next.value);
  }
  return new Blob(chunks);
}

export async function pack(work: Work): Promise<string> {
  const tooLarge = new Error("this text is too long for a link; download it instead");
  const json = new Blob([JSON.stringify(work)]);
  if (json.size > MAX_TEXT_BYTES) throw tooLarge;
  const bytes = new Uint8Array(await (await through(json, new CompressionStream("deflate"))).arrayBuffer());
  const packed = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (packed.length > MAX_LINK_CHARACTERS) throw tooLarge;
  return SHARE + packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function unpack(fragment: string): Promise<Work> {
  try {
    const packed = fragment.slice(SHARE.length);
    if (packed.length > MAX_LINK_CHARACTERS) throw new TooLarge();
    const bytes = Uint8Array.from(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    const json = await (await through(bytes, new DecompressionStream("deflate"))).text();
    const { text, exercise } = JSON.parse(json) as Record<string, unknown>;
    if (typeof text !== "string") throw new TypeError("no text");
    return { text, exercise: typeof exercise === "string" ? exercise : undefined };
  } catch (cause) {
    const message =
      cause instanceof TooLarge
        ? "this link is too large: one may have 100,000 characters, and hold 1 MiB of text"
        : "this link is damaged, perhaps because it was cut short when it was copied";
    throw new Error(message, { cause });
  }
}
