import { ACCESS_LOG, ERROR_LOG, JOURNAL, STAMP } from "../../config/model/load/log-formats.js";

/** One line of a log, or of what a person pasted, without its wrapping. */
export interface LogLine {
  /** Empty for a line of another program. */
  text: string;
  /** job: cupsd logs it for a job, so a driver may have written it. person: nothing shows where it is from. */
  origin: "cupsd" | "job" | "person";
  /** The time, spelt as the log has it. */
  time: string | undefined;
  /** routine: a notice or less, or a request that succeeded. Undefined where the line does not show it. */
  level: "warning" | "routine" | "debug" | undefined;
  /** For a line about a request: its client, status and so on. */
  parts: Readonly<Record<string, string | undefined>>;
}

/** A line is cut to this length. cupsd's own messages are shorter. */
export const LONGEST_LINE = 2048;

/** A line of access_log as cupsd writes it to the journal. */
const JOURNAL_ACCESS =
  /^REQUEST (?<client>\S+) - (?<user>\S+) "(?<method>[A-Z]+) (?<path>\S+) [^"]*" (?<http>\d{3}) \S+(?: (?<operation>\S+) (?<ipp>\S+))?/;
/** The prefixes that docker compose, kubectl, a container's runtime, grep and journalctl -o verbose give a line. */
const PREFIX =
  /^(?:[\w.-]+ +\| |\[pod\/\S+\] |\d{4}-\d\d-\d\dT\S+Z (?:std(?:out|err) [FP] )?|(?:[\w./-]*log[\w.]*[:-])(?:\d+[:-])?|\d+:(?!\d)|MESSAGE=)+/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: that is how a colour starts
const COLOUR = /\x1b\[[\d;]*[mK]/g;
const RETURNING =
  /^Returning (?:IPP|HTTP) (?<status>.{1,60}?) for (?<operation>\S+)(?: \((?<uri>.*)\))?(?: from (?<client>\S+))?/;
/** The prefix of a debug line that repeats what a client was told, such as "Print-Job client-error-not-possible: ". */
const CLIENT_REPLY = /^[\w-]+ (?:client|server)-error-[a-z-]+: /;
const TAGS = /^(?:\[(?:Client \d+|Job \d+|CGI)\] |cupsd(?:\[\d+\])?: )+/;
const ROUTINE_STATUS = /^(?:[123]|succ|client-error-not-found)/;

/** The time that a journal entry in JSON is given, so that it has the form of any other journal line. */
const NO_TIME = "[0.0]";

function requestLine(text: string, match: RegExpExecArray, journalTime: string | undefined): LogLine {
  const fields = match.groups ?? {};
  // access_log has "-" for a field with no value.
  const optional = (name: string): string | undefined => (fields[name] === "-" ? undefined : fields[name]);
  const { client, method, path, http } = fields;
  const status = http === "200" ? (optional("ipp") ?? http) : http;
  const isRoutine = ROUTINE_STATUS.test(status ?? "") || path === "/favicon.ico";
  return {
    text,
    origin: "cupsd",
    time: fields.time ?? journalTime,
    level: isRoutine ? "routine" : undefined,
    parts: { client, user: optional("user"), method, path, operation: optional("operation"), status },
  };
}

/** The text of a line of Docker's own log file, or of journalctl -o json. */
function textInJson(line: string): string | undefined {
  try {
    const { log, MESSAGE, SYSLOG_IDENTIFIER = "cupsd" } = JSON.parse(line);
    return typeof log === "string" ? log : `${NO_TIME} - ${SYSLOG_IDENTIFIER}: ${MESSAGE}`;
  } catch {
    return undefined;
  }
}

function levelOf(letter: string | undefined): LogLine["level"] {
  if (letter === undefined) return undefined;
  if (/[Dd]/.test(letter)) return "debug";
  return /[NI]/.test(letter) ? "routine" : "warning";
}

/** Undoes what other programs did to a line: JSON, colours, prefixes, and escaped or curly quotes. */
function unwrap(line: string): string {
  const fromJson = line.startsWith("{") ? textInJson(line) : undefined;
  return (fromJson || line)
    .replace(COLOUR, "")
    .trim()
    .replace(PREFIX, "")
    .slice(0, LONGEST_LINE)
    .replace(/\\"|[\u201c\u201d]/g, '"');
}

/** A journal prefix that follows cupsd's own time stamp, or a quote, is in text that a client chose, and does not count. */
function matchJournalPrefix(line: string): RegExpExecArray | null {
  const firstStamp = line.search(new RegExp(STAMP));
  const match = JOURNAL.exec(firstStamp < 0 ? line : line.slice(0, firstStamp));
  return match && !line.slice(0, match.index).includes('"') ? match : null;
}

function textAfter(match: RegExpExecArray | null, text: string): string {
  return match ? text.slice(match.index + match[0].length) : text;
}

/** Reads a line of error_log, of access_log or of the journal, with whatever a program has put before it. */
export function readLogLine(given: string): LogLine {
  const line = unwrap(given);
  const journal = matchJournalPrefix(line);
  const rest = textAfter(journal, line);
  const errorLog = ERROR_LOG.exec(rest);
  const request = JOURNAL_ACCESS.exec(rest) ?? ACCESS_LOG.exec(rest);
  if (request && (!errorLog || request.index < errorLog.index))
    return requestLine(rest, request, journal?.groups?.time);

  const tagged = textAfter(errorLog, rest);
  const tags = TAGS.exec(tagged)?.[0] ?? "";
  const untagged = tagged.slice(tags.length);
  const reply = errorLog && CLIENT_REPLY.exec(untagged);
  const text = textAfter(reply, untagged);
  const isOtherProgram = journal !== null && !errorLog && !/cups/i.test(`${journal.groups?.program} ${text}`);
  const isLogged = (errorLog || journal || tags) && !reply;
  const logger = tags.includes("[Job") ? "job" : "cupsd";
  const time = (errorLog ?? journal)?.groups?.time;
  return {
    text: isOtherProgram ? "" : text,
    origin: isLogged ? logger : "person",
    time: time === NO_TIME ? undefined : time,
    level: levelOf(errorLog?.groups?.level),
    parts: { ...RETURNING.exec(text)?.groups },
  };
}

/** A line's time in milliseconds since 1970. Undefined if the line has no time that can be read as a date. */
export function timeOf({ time = "" }: Pick<LogLine, "time">): number | undefined {
  // error_log's "21/Feb/2026:10:00:00 +0000" becomes "21 Feb 2026 10:00:00 +0000".
  const milliseconds = Date.parse(time.replace(/^(\d\d)\/(\w{3})\/(\d{4}):([\d:]+)\S* /, "$1 $2 $3 $4 "));
  return Number.isNaN(milliseconds) ? undefined : milliseconds;
}
