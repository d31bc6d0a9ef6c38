/** One line of a log, or of what a person pasted, without its wrapping. */
export interface LogLine {
  /** Empty for a line of another program. */
  text: string;
  /** job: cupsd logs it for a job, so a driver may have written it. person: nothing shows where it is from. */
  origin: "cupsd" | "job" | "person";
  /** As it is written there. */
  time: string | undefined;
  /** routine: a notice or less, or a request that succeeded. Undefined where the line does not show it. */
  level: "warning" | "routine" | "debug" | undefined;
  /** Of a request: its client, status and so on. */
  parts: Readonly<Record<string, string | undefined>>;
}

/** cupsd's own messages are shorter. */
export const LONGEST_LINE = 2048;

const STAMP = String.raw`\[(?<time>\d\d/\w{3}/\d{4}:[\d:.]+ [-+]\d{4})\]`;
const ERROR_LOG = new RegExp(String.raw`(?<![\w"])(?<level>[XACEWNIDd]) ${STAMP} ?`);
const ACCESS_LOG = new RegExp(
  String.raw`(?<client>\[[^\s\]]+\]|(?<![\w.])\w[\w.-]*) - (?<user>\S+) ${STAMP} "(?<method>[A-Z]+) (?<path>\S+) [^"]*" (?<http>\d{3}) \S+(?: (?<operation>\S+) (?<ipp>\S+))?`,
);
const JOURNAL_ACCESS =
  /^REQUEST (?<client>\S+) - (?<user>\S+) "(?<method>[A-Z]+) (?<path>\S+) [^"]*" (?<http>\d{3}) \S+(?: (?<operation>\S+) (?<ipp>\S+))?/;
/** Whatever comes before it, as syslog and every short form of journalctl end their prefix. */
const JOURNAL =
  /(?<time>\b[A-Z][a-z]{2,4}\.? +\d+ [\d:.]{8,}|\d{4}-\d\d-\d\d[T ]\d\S+(?: [A-Z]{2,5}| [-+]\d+)?|\[ *\d+\.\d+(?: <[ \d.]+>)?\]|\d{10}\.\d+) \S+ (?<program>[\w.@()/-]+)(?:\[\d+\])?: /;
/** What docker compose, kubectl, a container's runtime, grep and journalctl -o verbose put before a line. */
const PREFIX =
  /^(?:[\w.-]+ +\| |\[pod\/\S+\] |\d{4}-\d\d-\d\dT\S+Z (?:std(?:out|err) [FP] )?|(?:[\w./-]*log[\w.]*[:-])(?:\d+[:-])?|\d+:(?!\d)|MESSAGE=)+/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: that is how a colour starts
const COLOUR = /\x1b\[[\d;]*[mK]/g;
const RETURNING =
  /^Returning (?:IPP|HTTP) (?<status>.{1,60}?) for (?<operation>\S+)(?: \((?<uri>.*)\))?(?: from (?<client>\S+))?/;
const TOLD = /^[\w-]+ (?:client|server)-error-[a-z-]+: /;
const TAGS = /^(?:\[(?:Client \d+|Job \d+|CGI)\] |cupsd(?:\[\d+\])?: )+/;

export function looksLikeLog(line: string): boolean {
  return [ERROR_LOG, ACCESS_LOG].some((form) => form.exec(line)?.index === 0) || JOURNAL.exec(line)?.index === 0;
}

function requestLine(text: string, match: RegExpExecArray, time: string | undefined): LogLine {
  const [user, operation, ipp] = ["user", "operation", "ipp"].map((name) =>
    match.groups?.[name] === "-" ? undefined : match.groups?.[name],
  );
  const { client, method, path, http } = match.groups ?? {};
  const status = http === "200" ? (ipp ?? http) : http;
  const isRoutine = /^(?:[123]|succ|client-error-not-found)/.test(status ?? "") || path === "/favicon.ico";
  const logged = match.groups?.time ?? time;
  const level = isRoutine ? "routine" : undefined;
  return { text, origin: "cupsd", time: logged, level, parts: { client, user, method, path, operation, status } };
}

/** The text of a line of Docker's own log file, or of journalctl -o json. */
function textInJson(line: string): string | undefined {
  try {
    const { log, MESSAGE, SYSLOG_IDENTIFIER = "cupsd" } = JSON.parse(line);
    return typeof log === "string" ? log : `[0.0] - ${SYSLOG_IDENTIFIER}: ${MESSAGE}`;
  } catch {
    return undefined;
  }
}

function levelOf(letter: string | undefined): LogLine["level"] {
  if (letter === undefined) return undefined;
  if (/[Dd]/.test(letter)) return "debug";
  return /[NI]/.test(letter) ? "routine" : "warning";
}

/** Takes a line of error_log, of access_log or of the journal, with whatever a program has put before it. */
export function readLogLine(given: string): LogLine {
  const whole = ((given.startsWith("{") && textInJson(given)) || given)
    .replace(COLOUR, "")
    .trim()
    .replace(PREFIX, "")
    .slice(0, LONGEST_LINE)
    .replace(/\\"|[\u201c\u201d]/g, '"');
  // The first stamp is the line's own. A later one is in text that a client chose.
  const firstStamp = whole.search(new RegExp(STAMP));
  const stamped = JOURNAL.exec(firstStamp < 0 ? whole : whole.slice(0, firstStamp));
  const journal = stamped && !whole.slice(0, stamped.index).includes('"') ? stamped : null;
  const rest = journal ? whole.slice(journal.index + journal[0].length) : whole;
  const entry = ERROR_LOG.exec(rest);
  const request = JOURNAL_ACCESS.exec(rest) ?? ACCESS_LOG.exec(rest);
  if (request && (!entry || request.index < entry.index)) return requestLine(rest, request, journal?.groups?.time);

  const tagged = entry ? rest.slice(entry.index + entry[0].length) : rest;
  const tags = TAGS.exec(tagged)?.[0] ?? "";
  // A debug line repeats what the client was told.
  const answer = entry && TOLD.exec(tagged.slice(tags.length))?.[0];
  const text = tagged.slice(tags.length + (answer?.length ?? 0));
  const isOthers = journal !== null && !entry && !/cups/i.test(`${journal.groups?.program} ${text}`);
  const logged = tags.includes("[Job") ? "job" : "cupsd";
  return {
    text: isOthers ? "" : text,
    origin: (entry || journal || tags) && !answer ? logged : "person",
    time: (entry ?? journal)?.groups?.time?.replace(/^\[0\.0\]$/, "") || undefined,
    level: levelOf(entry?.groups?.level),
    parts: { ...RETURNING.exec(text)?.groups },
  };
}

/** In milliseconds since 1970, for a time as error_log has it. NaN for any other. */
export function timeOf({ time = "" }: Pick<LogLine, "time">): number {
  return Date.parse(time.replace(/^(\d\d)\/(\w{3})\/(\d{4}):([\d:]+)\S* /, "$1 $2 $3 $4 "));
}
