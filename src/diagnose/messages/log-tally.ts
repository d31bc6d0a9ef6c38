import { type LogLine, readLogLine } from "./log-line.js";
import { type Recognised, recognise } from "./recognise.js";

/** The lines of a log that have one cause. */
export interface Tally extends Recognised {
  count: number;
  last: LogLine;
}

/** Further subjects of one message share a tally, since a client can make up any number of names. */
const MOST_SUBJECTS = 5;
const OTHER_SUBJECTS = "\0others";

const MOST_CACHED_LINES = 500;

/** Splits a log into lines. After a power cut a log has a run of NULs, which stands in place of a line end. */
export function logLinesIn(text: string): string[] {
  return text.split(/\r?\n|\0+/);
}

/** Counts the messages of a log, in memory that does not grow with it. */
export class LogTally {
  /** Warnings and errors that are not in the message catalog. */
  unknown: { count: number; last: string | undefined } = { count: 0, last: undefined };
  /** True once any line has had the format of a log. */
  isLog = false;
  private readonly subjects = new Map<string, Map<string, Tally>>();
  private readonly cache = new Map<string, Recognised | undefined>();
  private readonly inOrder: Tally[] = [];

  /** The tallies, in the order of their first lines. */
  get tallies(): readonly Tally[] {
    return this.inOrder;
  }

  /** Counts one line. With `countRoutine`, a harmless line below the level of a warning counts too. */
  add(text: string, countRoutine = false): void {
    // Most of a long log is debug lines. Only those of the web pages report a failure that no other line does.
    const skipsIfDebug = !countRoutine && !text.includes("[CGI]");
    const isBareDebug = /^[Dd] \[/.test(text);
    this.isLog ||= isBareDebug;
    if (isBareDebug && skipsIfDebug) return;
    const line = readLogLine(text);
    this.isLog ||= line.origin !== "person";
    if (line.text === "" || (line.level === "debug" && skipsIfDebug)) return;
    const found = this.recogniseOnce(line);
    const isMinor = line.level === "routine" || line.level === "debug";
    const isProblem = found && !found.message.kind && !line.parts.status;
    if (isMinor && !countRoutine && !isProblem) return;
    if (found) this.count(found, line);
    // The journal does not show a line's level, so an unknown one may be routine.
    else if (countRoutine || line.level === "warning")
      this.unknown = { count: this.unknown.count + 1, last: line.text };
  }

  private recogniseOnce(line: LogLine): Recognised | undefined {
    const key = `${line.origin} ${line.text}`;
    if (this.cache.size > MOST_CACHED_LINES) this.cache.clear();
    if (!this.cache.has(key)) this.cache.set(key, recognise(line));
    return this.cache.get(key);
  }

  private count(found: Recognised, last: LogLine): void {
    const known = this.subjects.get(found.id) ?? new Map<string, Tally>();
    this.subjects.set(found.id, known);
    const subject = found.parts[found.message.subject ?? ""] ?? "";
    const key = known.has(subject) || known.size < MOST_SUBJECTS ? subject : OTHER_SUBJECTS;
    const tally = known.get(key) ?? { ...found, count: 0, last };
    if (tally.count === 0) this.inOrder.push(tally);
    known.set(key, Object.assign(tally, found, { count: tally.count + 1, last }));
  }
}
