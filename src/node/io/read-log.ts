import { LONGEST_LINE } from "../../diagnose/messages/log-line.js";
import { LogTally, logLinesIn } from "../../diagnose/messages/log-tally.js";
import { utf16Order } from "../../util/source.js";
import { chunksOf, displayName } from "./read-file.js";
import { peekInside } from "./roots/chunks.js";
import { ioError } from "./system.js";

/** Only the start of a line is kept, so that an endless line takes no memory. A line of JSON is longer than its message. */
const LONGEST_RAW_LINE = 4 * LONGEST_LINE;

/** Counts the messages of a log file, which may be compressed or in UTF-16. */
export async function readLog(path: string): Promise<LogTally> {
  const tally = new LogTally();
  try {
    const { head, chunks } = await peekInside(chunksOf(path));
    const order = utf16Order(head.toString("latin1"));
    const decoder = new TextDecoder(order ? `utf-16${order}` : "utf-8");
    let partialLine = "";
    for await (const chunk of chunks) {
      const lines = logLinesIn(partialLine + decoder.decode(chunk, { stream: true }));
      partialLine = (lines.pop() ?? "").slice(0, LONGEST_RAW_LINE);
      for (const line of lines) tally.add(line);
    }
    tally.add(partialLine);
    if (head.length > 0 && !tally.isLog && tally.tallies.length === 0)
      throw new Error("no line of it is one of error_log, access_log or the journal");
  } catch (error) {
    throw ioError("read", displayName(path), error);
  }
  return tally;
}
