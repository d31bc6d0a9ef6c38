import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";

export type Chunks = AsyncIterable<Uint8Array>;

/** A block of a tar, which is enough to tell any packing. */
const HEAD_BYTES = 512;

/** The first bytes, and the whole again. */
export async function peekAt(chunks: Chunks): Promise<[head: Buffer, whole: Chunks]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    head = Buffer.concat([head, next.value]);
    if (head.length >= HEAD_BYTES) break;
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield head;
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) yield next.value;
  }
  return [head, whole()];
}

export function gunzipped(chunks: Chunks): Chunks {
  return pipeline(chunks, createGunzip({ chunkSize: 256 * 1024 }), () => {});
}
