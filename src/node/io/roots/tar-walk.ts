import { extract, type Header } from "tar-stream";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import { type Chunks, peekInside } from "./chunks.js";

const BLOCK = 512;
const GIB = 1024 ** 3;

/** Past the end of the last entry: padding, long names and the two empty blocks. */
const SLACK = 16 * 1024 * 1024;

/** What all the tars of one archive may add up to. */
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

/** An empty tar is all zeros. */
export function isTar(head: Buffer): boolean {
  return head.toString("latin1", 257, 262) === "ustar" || (head.length > 0 && head.every((byte) => byte === 0));
}

/** Calls `visit` for each entry of a tar, packed or not. It must read the content to its end. Returns whether the tar has its end mark. */
export async function walkTar(
  source: Chunks,
  budget: Budget,
  visit: (header: Header, content: Chunks) => Promise<void>,
): Promise<boolean> {
  const [head, chunks] = await peekInside(source);
  if (!isTar(head)) throw new Error("it is neither a folder nor a tar archive");

  const tar = extract();
  let [fed, expected, zeros] = [0, SLACK, 0];
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) {
      fed += chunk.length;
      const last = chunk.findLastIndex((byte) => byte !== 0);
      zeros = last < 0 ? zeros + chunk.length : chunk.length - 1 - last;
      if (fed > expected) throw new Error("it continues after its last entry, as an endless stream does");
      if (!tar.write(chunk)) await new Promise<void>((resolve) => tar.once("drain", resolve));
    }
    tar.end(undefined);
  };
  const read = async (): Promise<void> => {
    for await (const entry of tar) {
      budget.spend(entry.header);
      expected = fed + (entry.header.size ?? 0) + SLACK;
      await visit(entry.header, entry as Chunks);
    }
  };
  await Promise.all([feed(), read()]);
  return zeros >= 2 * BLOCK;
}
