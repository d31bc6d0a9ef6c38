// The line formats of cupsd's logs. Reading a config needs them to notice that it was given a log.

/** A time as cupsd logs it, such as [21/Feb/2026:10:00:00 +0000]. */
export const STAMP = String.raw`\[(?<time>\d\d/\w{3}/\d{4}:[\d:.]+ [-+]\d{4})\]`;

/** The level and the time that start a line of error_log. */
export const ERROR_LOG = new RegExp(String.raw`(?<![\w"])(?<level>[XACEWNIDd]) ${STAMP} ?`);

/** A line of access_log. */
export const ACCESS_LOG = new RegExp(
  String.raw`(?<client>\[[^\s\]]+\]|(?<![\w.])\w[\w.-]*) - (?<user>\S+) ${STAMP} "(?<method>[A-Z]+) (?<path>\S+) [^"]*" (?<http>\d{3}) \S+(?: (?<operation>\S+) (?<ipp>\S+))?`,
);

/** The time, host and program with which syslog and every short form of journalctl end their prefix. */
export const JOURNAL =
  /(?<time>\b[A-Z][a-z]{2,4}\.? +\d+ [\d:.]{8,}|\d{4}-\d\d-\d\d[T ]\d\S+(?: [A-Z]{2,5}| [-+]\d+)?|\[ *\d+\.\d+(?: <[ \d.]+>)?\]|\d{10}\.\d+) \S+ (?<program>[\w.@()/-]+)(?:\[\d+\])?: /;

export function looksLikeLog(line: string): boolean {
  return [ERROR_LOG, ACCESS_LOG, JOURNAL].some((format) => format.exec(line)?.index === 0);
}
