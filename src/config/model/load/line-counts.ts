import { findDirective } from "../../catalog/directives/definitions.js";
import type { Release } from "../../catalog/releases/releases.js";

/** Counts that show how much a text looks like cupsd.conf or cups-files.conf. */
export interface LineCounts {
  /** The text's lines, trimmed, without comments and blank lines. */
  lines: string[];
  /** How many lines start with a CUPS directive or tag. */
  known: number;
  /**
   * The best evidence. strong: a line that only cupsd.conf has. weak: a listener on CUPS's port or socket, which a
   * proxy might have too.
   */
  evidence: "strong" | "weak" | "none";
  /** How many lines only Apache would have. */
  apache: number;
}

const STRONG_SIGN =
  /^(?:<Policy [\w.-]+>|(?:WebInterface|Default(?:AuthType|Encryption|Policy|Shared)|Browsing|PageLogFormat|AccessLogLevel|PreserveJob\w+|AutoPurgeJobs|MaxJob\w+|IdleExitTimeout|JobPrivate\w+)[ \t]+[^=\s]|(?:Allow|Require)[ \t].*@(?:LOCAL|SYSTEM|OWNER)\b)/i;

const WEAK_SIGN = /^(?:SSL)?(?:Port|Listen)[ \t]+\S*(?:\b631|cups\.sock)(?:\s|$)/i;

export const APACHE_LINE =
  /^[ \t]*(?:<(?:VirtualHost|Directory|Files|IfModule|IfDefine|IfVersion|Proxy|LocationMatch)|(?:LoadModule|ProxyPass\w*|RewriteEngine|IncludeOptional)[ \t])/im;

export function firstWord(line: string): string {
  return /^\w*/.exec(line)?.[0] ?? "";
}

/**
 * Whether a line starts with a CUPS directive or tag. A tag with XML attributes, such as <policy context="default">,
 * does not count.
 */
export function isCupsLine(line: string, release: Release): boolean {
  return (
    /^<\/?(?:Location|Policy|Limit)(?![^\r\n]*=["'])/i.test(line) ||
    findDirective(firstWord(line), release) !== undefined
  );
}

const LINE_WITH_STRONG_SIGN = new RegExp(STRONG_SIGN.source.replace("^", "^[ \\t]*"), "im");

/** Whether a text has a line that only cupsd.conf has. This is quicker than `countLines`, and settles most files. */
export function hasStrongCupsEvidence(text: string): boolean {
  return LINE_WITH_STRONG_SIGN.test(text);
}

function signOf(lines: readonly string[]): LineCounts["evidence"] {
  if (lines.some((line) => STRONG_SIGN.test(line))) return "strong";
  return lines.some((line) => WEAK_SIGN.test(line)) ? "weak" : "none";
}

export function countLines(text: string, release: Release): LineCounts {
  const lines = text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"));
  const known = lines.filter((line) => isCupsLine(line, release)).length;
  return { lines, known, evidence: signOf(lines), apache: lines.filter((line) => APACHE_LINE.test(line)).length };
}

const LINE_WITH_WEAK_SIGN = new RegExp(WEAK_SIGN.source.replace("^", "^[ \\t]*"), "im");

export function hasCupsEvidence(text: string): boolean {
  return hasStrongCupsEvidence(text) || LINE_WITH_WEAK_SIGN.test(text);
}

export function hasListener(text: string): boolean {
  return /^[ \t]*(?:SSL)?(?:Listen|Port)[ \t]/im.test(text);
}

/** Whether a text has all that a complete cupsd.conf has: a listener, <Location /> and the default Policy. */
export function isWholeServer(text: string): boolean {
  if (!hasListener(text) || !/^[ \t]*<Location[ \t]+\/>/im.test(text)) return false;
  const [, name = "default"] = /^[ \t]*DefaultPolicy[ \t]+([\w-]+)/im.exec(text) ?? [];
  return new RegExp(`^[ \\t]*<Policy[ \\t]+${name}>`, "im").test(text);
}
