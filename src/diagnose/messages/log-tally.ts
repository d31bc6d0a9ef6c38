import { type LogLine, readLogLine } from "./log-line.js";
import { type Recognised, recognise } from "./recognise.js";

/** The lines of a log that have one cause. */
export interface Tally extends Recognised {
  count: number;
  last: LogLine;
}

/** A client can make up any number of names. */
const MOST_SUBJECTS = 5;
const MOST_REMEMBERED = 500;

/** After a power cut a log has a run of NULs, and the next line follows with no line end. */
export function logLinesIn(text: string): string[] {
  return text.split(/\r?\n|\0+/);
}

/** Counts the messages of a log, in memory that does not grow with it. */
export class LogTally {
  /** Warnings and errors that are not in the table. */
  unknown: { count: number; last: string | undefined } = { count: 0, last: undefined };
  /** Whether any line has the form of one of a log. */
  isLog = false;
  private readonly subjects = new Map<string, Map<string, Tally>>();
  private readonly remembered = new Map<string, Recognised | undefined>();
  private readonly inOrder: Tally[] = [];

  /** In the order in which they first came. */
  get tallies(): readonly Tally[] {
    return this.inOrder;
  }

  /** With `evenRoutine`, a harmless line below the level of a warning counts too. */
  add(text: string, evenRoutine = false): void {
    // Most of a long log is debug lines, of which only the web pages' tell of a failure that no other line does.
    const isBareDebug = /^[Dd] \[/.test(text);
    this.isLog ||= isBareDebug;
    if (isBareDebug && !evenRoutine && !text.includes("[CGI]")) return;
    const line = readLogLine(text);
    this.isLog ||= line.origin !== "person";
    if (line.text === "" || (line.level === "debug" && !evenRoutine && !text.includes("[CGI]"))) return;
    const found = this.recogniseOnce(line);
    const isMinor = line.level === "routine" || line.level === "debug";
    if (isMinor && !evenRoutine && (!found || found.message.kind || line.parts.status)) return;
    if (found) this.count(found, line);
    // The journal does not show a line's level, so an unknown one may be routine.
    else if (evenRoutine || line.level === "warning") this.unknown = { count: this.unknown.count + 1, last: line.text };
  }

  private recogniseOnce(line: LogLine): Recognised | undefined {
    const key = `${line.origin} ${line.text}`;
    if (this.remembered.size > MOST_REMEMBERED) this.remembered.clear();
    if (!this.remembered.has(key)) this.remembered.set(key, recognise(line));
    return this.remembered.get(key);
  }

  private count(found: Recognised, last: LogLine): void {
    const known = this.subjects.get(found.id) ?? new Map<string, Tally>();
    this.subjects.set(found.id, known);
    const subject = found.parts[found.message.subject ?? ""] ?? "";
    const key = known.has(subject) || known.size < MOST_SUBJECTS ? subject : "\0others";
    const tally = known.get(key) ?? { ...found, count: 0, last };
    if (tally.count === 0) this.inOrder.push(tally);
    known.set(key, Object.assign(tally, found, { count: tally.count + 1, last }));
  }
}
