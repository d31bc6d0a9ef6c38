import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";

export type Chunks = AsyncIterable<Uint8Array>;

export interface PeekedStream {
  /** At least HEAD_BYTES of the start, unless the stream is shorter. */
  head: Buffer;
  /** The whole stream, from its first byte. */
  chunks: Chunks;
}

/** The size of a tar header, which is enough to recognise any compression too. */
const HEAD_BYTES = 512;

/** Reads the first bytes of a stream without using them up. */
export async function peekAt(chunks: Chunks): Promise<PeekedStream> {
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
  return { head, chunks: whole() };
}

const MAGIC_NUMBERS = { gzip: "1f8b", zstd: "28b52ffd", xz: "fd377a58", bzip2: "425a68" };

export function compressionOf(head: Buffer): string | undefined {
  return Object.entries(MAGIC_NUMBERS).find(([, magic]) => head.toString("hex", 0, 4).startsWith(magic))?.[0];
}

async function* fromZstd(chunks: Chunks): Chunks {
  const ready: Uint8Array[] = [];
  const stream = new (await import("fzstd")).Decompress((bytes) => void ready.push(bytes));
  for await (const chunk of chunks) {
    // The input is fed in small pieces to bound memory, since a few bytes can unpack to a block of 128 KiB.
    for (let at = 0; at < chunk.length; at += 4096) {
      stream.push(chunk.subarray(at, at + 4096));
      yield* ready.splice(0);
    }
  }
  stream.push(new Uint8Array(), true);
  yield* ready;
}

/** Like `peekAt`, but decompresses a stream that is gzip or zstd. */
export async function peekInside(packed: Chunks): Promise<PeekedStream> {
  const { head, chunks } = await peekAt(packed);
  const compression = compressionOf(head);
  if (compression === "gzip") return peekAt(pipeline(chunks, createGunzip({ chunkSize: 256 * 1024 }), () => {}));
  if (compression === "zstd") return peekAt(fromZstd(chunks));
  if (compression) throw new Error(`it is packed with ${compression}. Unpack it first, with ${compression} -d`);
  return { head, chunks };
}
