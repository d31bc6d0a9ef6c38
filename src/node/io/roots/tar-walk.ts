import { extract, type Header } from "tar-stream";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import { type Chunks, peekInside } from "./chunks.js";

const BLOCK = 512;
const GIB = 1024 ** 3;

/** The bytes allowed after the end of an entry, for padding, long names and the two empty blocks that end a tar. */
const SLACK_BYTES = 16 * 1024 * 1024;

/** Limits the bytes and the entries of all the tars in one archive together. */
export class Budget {
  private bytes = 0;
  private entries = 0;

  spend({ size = 0 }: Header): void {
    this.bytes += size;
    if (this.bytes > LIMITS.archiveBytes)
      throw limitExceeded(`The archive unpacks to more than ${LIMITS.archiveBytes / GIB} GiB`);
    if (++this.entries > LIMITS.archiveEntries)
      throw limitExceeded(`The archive has more than ${LIMITS.archiveEntries} entries`);
  }
}

/** True if the bytes start a tar: they have its magic word, or are all zeros, as an empty tar is. */
export function isTar(head: Buffer): boolean {
  return head.toString("latin1", 257, 262) === "ustar" || (head.length > 0 && head.every((byte) => byte === 0));
}

/**
 * Calls `visit` for each entry of a tar, which may be compressed. `visit` must read the content to its end. Returns
 * true if the tar ends in its two empty blocks.
 */
export async function walkTar(
  source: Chunks,
  budget: Budget,
  visit: (header: Header, content: Chunks) => Promise<void>,
): Promise<boolean> {
  const { head, chunks } = await peekInside(source);
  if (!isTar(head)) throw new Error("it is neither a folder nor a tar archive");

  const tar = extract();
  let bytesFed = 0;
  let bytesAllowed = SLACK_BYTES;
  let trailingZeros = 0;
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      bytesFed += chunk.length;
      const lastNonZero = chunk.findLastIndex((byte) => byte !== 0);
      trailingZeros = lastNonZero < 0 ? trailingZeros + chunk.length : chunk.length - 1 - lastNonZero;
      if (bytesFed > bytesAllowed) throw new Error("it continues after its last entry, as an endless stream does");
      if (!tar.write(chunk)) await new Promise<void>((resolve) => tar.once("drain", resolve));
    }
    tar.end(undefined);
  };
  const read = async (): Promise<void> => {
    for await (const entry of tar) {
      budget.spend(entry.header);
      bytesAllowed = bytesFed + (entry.header.size ?? 0) + SLACK_BYTES;
      await visit(entry.header, entry as Chunks);
    }
  };
  await Promise.all([feed(), read()]);
  return trailingZeros >= 2 * BLOCK;
}
