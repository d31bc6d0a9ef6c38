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

const PACKINGS = { gzip: "1f8b", zstd: "28b52ffd", xz: "fd377a58", bzip2: "425a68" };

export function packingOf(head: Buffer): string | undefined {
  return Object.entries(PACKINGS).find(([, magic]) => head.toString("hex", 0, 4).startsWith(magic))?.[0];
}

async function* fromZstd(chunks: Chunks): Chunks {
  const ready: Uint8Array[] = [];
  const stream = new (await import("fzstd")).Decompress((bytes) => void ready.push(bytes));
  for await (const chunk of chunks) {
    // A few bytes can stand for a block of 128 KiB.
    for (let at = 0; at < chunk.length; at += 4096) {
      stream.push(chunk.subarray(at, at + 4096));
      yield* ready.splice(0);
    }
  }
  stream.push(new Uint8Array(), true);
  yield* ready;
}

/** Like `peekAt`, for what is inside gzip or zstd. */
export async function peekInside(packed: Chunks): Promise<[head: Buffer, whole: Chunks]> {
  const [head, chunks] = await peekAt(packed);
  const packing = packingOf(head);
  if (packing === "gzip") return peekAt(pipeline(chunks, createGunzip({ chunkSize: 256 * 1024 }), () => {}));
  if (packing === "zstd") return peekAt(fromZstd(chunks));
  if (packing) throw new Error(`it is packed with ${packing}. Unpack it first, with ${packing} -d`);
  return [head, chunks];
}
