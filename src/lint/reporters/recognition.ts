/** How a report starts in each format. White space may differ in JSON, which users run through formatters. */
const REPORT_STARTS: Readonly<Record<string, RegExp>> = {
  textWithFindings: /^.+:\d+:\d+ (?:error|warning|info) [\w/-]+\r?\n {2}/,
  textWithoutFindings: /^No (?:findings|errors or warnings) in \d+ files?\./,
  textWithFailure: /^Could not check .+: /,
  json: /^\{\s*"files":\s*\[\s*(?:\{\s*"file":.*?"cups":|\],\s*"failures":)/s,
  sarif: /^\{\s*"\$schema":\s*"[^"]*sarif.*?"name":\s*"cupsconf"/s,
  github: /^::(?:error|warning|notice) file=/,
  gitlab: /^\[\s*(?:\{\s*"description":.*?"check_name":|\]\s*$)/s,
  junit: /^<\?xml[^>]*>\s*<testsuites name="cupsconf">/,
};

/** Enough for the longest path or message that comes before a format's mark. */
const EXAMINED_LENGTH = 8192;

/** True if a text is what one of the reporters writes. A report names configs and quotes commands, and changes nothing. */
export function isLintReport(text: string): boolean {
  const start = text.slice(0, EXAMINED_LENGTH);
  return Object.values(REPORT_STARTS).some((pattern) => pattern.test(start));
}
