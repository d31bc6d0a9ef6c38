// Finds the entry of the message catalog that a line is an instance of. An entry has patterns, in which {name} takes a
// part of the line, and HTTP or IPP statuses. For example, the line
//   Unknown User "lpd" on line 3 of /etc/cups/cups-files.conf.
// fits the pattern 'Unknown User "{user}" on line {line} of {file}' of the entry "unknown-user".

import { CONNECTIONS } from "./connections.js";
import { FILE_MESSAGES } from "./files.js";
import type { LogLine } from "./log-line.js";
import type { Message, Messages } from "./message.js";
import { DEVICE_MESSAGE, OTHERS } from "./others.js";
import { PROGRAMS } from "./programs.js";
import { QUEUES } from "./queues.js";
import { reasonIn } from "./reasons.js";
import { REFUSALS } from "./refusals.js";

export const MESSAGES: Messages = { ...REFUSALS, ...CONNECTIONS, ...QUEUES, ...FILE_MESSAGES, ...PROGRAMS, ...OTHERS };

/** The values in a message, by name: a client, a path, a queue and so on. All of them are untrusted. */
export type MessageParts = Readonly<Record<string, string | undefined>>;

export interface Recognised {
  id: string;
  message: Message;
  parts: MessageParts;
}

interface MessagePattern {
  id: string;
  isLogged: boolean;
  /** The pattern's longest fixed text, in lower case. A line that lacks it cannot match. */
  keyword: string;
  /** The length of all its fixed text. The more there is, the more specific the pattern. */
  specificity: number;
  expression: RegExp;
}

interface MessageMatch {
  id: string;
  parts: MessageParts;
}

const PLACEHOLDER = /\{(\w*)\}/g;

/** These messages quote what a client sent, which may include the words of a pattern that starts with {}. */
const QUOTES_CLIENT = ["invalid-host", "stray-request"];

/** The regular expression for a named placeholder. */
function partSource(name: string, isQuoted: boolean): string {
  if (name === "line") return "\\d+";
  if (name === "reason") return "[A-Z].*";
  return isQuoted ? ".{0,500}?" : '[^\\s"]{1,500}';
}

function expressionOf(pattern: string): RegExp {
  const escaped = pattern.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  const source = escaped.replace(PLACEHOLDER, (placeholder, name: string, offset: number) => {
    if (name === "") return ".{0,200}?";
    const isQuoted = escaped[offset + placeholder.length] === '"';
    return `(?<${name}>${partSource(name, isQuoted)})`;
  });
  return new RegExp(/^\w/.test(pattern) ? `\\b${source}` : source, "i");
}

function compilePattern(id: string, pattern: string, isLogged: boolean): MessagePattern {
  const fixedTexts = pattern.toLowerCase().split(/\{\w*\}/);
  const [keyword = ""] = fixedTexts.sort((a, b) => b.length - a.length);
  return { id, isLogged, keyword, specificity: fixedTexts.join("").length, expression: expressionOf(pattern) };
}

/** Every pattern, the most specific first. */
function compilePatterns(): MessagePattern[] {
  const patterns = Object.entries(MESSAGES).flatMap(([id, { logged = [], shown = [] }]) => [
    ...logged.map((pattern) => compilePattern(id, pattern, true)),
    ...shown.map((pattern) => compilePattern(id, pattern, false)),
  ]);
  return patterns.sort((a, b) => b.specificity - a.specificity);
}

let compiled: MessagePattern[] | undefined;

/**
 * Finds the most specific pattern that fits. A line of a log must start with it, so that text which a client chose
 * cannot pose as another message.
 */
function byPattern({ text, origin }: LogLine): MessageMatch | undefined {
  compiled ??= compilePatterns();
  const lower = text.toLowerCase();
  const found = compiled
    .filter(({ keyword }) => lower.includes(keyword))
    .flatMap((pattern) => {
      const match = pattern.expression.exec(text);
      return match ? [{ pattern, match }] : [];
    });

  const atStart = found.filter(
    ({ pattern, match }) =>
      match.index === 0 && (pattern.isLogged || origin === "person" || pattern.id === DEVICE_MESSAGE),
  );
  const quoting = atStart.find(({ pattern }) => QUOTES_CLIENT.includes(pattern.id));
  const best = quoting ?? (origin === "person" ? found[0] : atStart[0]);
  if (!best) return undefined;
  const { pattern, match } = best;
  const rest = quoting ? "" : text.slice(match.index + match[0].length);
  return { id: pattern.id, parts: { reason: reasonIn(rest), ...match.groups } };
}

function byStatus(given: string | undefined): MessageMatch | undefined {
  const status = given?.replace(/^(successful-ok).*/, "$1") ?? "";
  const id = Object.keys(MESSAGES).find((one) => MESSAGES[one]?.statuses?.includes(status));
  return id === undefined ? undefined : { id, parts: {} };
}

/** True for a request that is about more than printing and one's own jobs. */
export function isAdministration({ path = "", operation }: MessageParts): boolean {
  const isEveryday =
    /^(?:(?:Create|Print|Validate|Cancel|Get)-Jobs?|Send-Document|(?:CUPS-)?Get-(?:Printer|Job|Classes|Default).*)$/;
  return /^\/+admin/i.test(path) || (operation !== undefined && !isEveryday.test(operation));
}

function withoutFullStop(part: string | undefined): string | undefined {
  return part?.replace(/[.!]$/, "");
}

/** Cleans up the parts that a line has, and adds those that follow from them, such as the queue of a path. */
function completeParts(parts: MessageParts): MessageParts {
  const path = parts.path ?? parts.uri?.replace(/^\w+:\/\/[^/]*/, "");
  // cupsd logs an IPv6 address as [v1.fe80::1+eth0].
  const from = withoutFullStop(parts.client)?.replace(/^\[(?:v1\.)?([^+\]]*).*/, "$1") || undefined;
  return {
    ...parts,
    file: withoutFullStop(parts.file),
    address: withoutFullStop(parts.address),
    path,
    client: from,
    // Anybody can get their address into a log, so no advised command lets a logged address administer.
    network: isAdministration({ ...parts, path }) ? undefined : from,
    host: parts.host?.replace(/:\d*$/, ""),
    queue: parts.queue ?? /^\/(?:printers|classes)\/([^/?]+)/.exec(path ?? "")?.[1],
    folder: path?.replace(/\/[^/]*$/, "") || undefined,
    location: /^\/admin(?:\/(?:conf|log))?/.exec(path ?? "")?.[0] ?? "/",
  };
}

/** The client program that printed a line, such as "lpadmin". The web interface's form does what lpadmin does. */
function programOf({ origin, text }: LogLine): string | undefined {
  if (origin !== "person") return undefined;
  if (/Unable to (?:add|modify) (?:printer|class)\b/i.test(text)) return "lpadmin";
  return /\b(lp[a-z]*|cancel|cups[a-z]+): /.exec(text)?.[1];
}

/** The fallback where no pattern fits: a job's line is about its driver or device, and a pasted one may hold an IPP status. */
function byOrigin({ origin, text }: LogLine): MessageMatch | undefined {
  if (origin === "job") return { id: DEVICE_MESSAGE, parts: {} };
  return origin === "person" ? byStatus(/\b(?:client|server)-error-[a-z-]+/.exec(text)?.[0]) : undefined;
}

/** A refusal that a pasted line quotes, as in "Unable to get printer status (client-error-forbidden)", says more than its words. */
function byQuotedRefusal({ origin, text }: LogLine): MessageMatch | undefined {
  const status =
    origin === "person" ? /\bclient-error-(?:forbidden|not-authorized|not-authenticated)\b/.exec(text)?.[0] : undefined;
  const match = status === undefined ? undefined : byStatus(status);
  return match && { ...match, parts: { status } };
}

/** cupsd words an HTTP status in its own language. But send_http_error logs only Forbidden as an error. */
function byLevel({ text, level }: LogLine): MessageMatch | undefined {
  return level === "warning" && text.startsWith("Returning HTTP ") ? byStatus("403") : undefined;
}

function findMatch(line: LogLine): MessageMatch | undefined {
  const { status } = line.parts;
  if (status !== undefined) return byStatus(status) ?? byLevel(line);
  const match = byPattern(line);
  const isVague = match === undefined || ["no-such-queue", "forbidden", "unauthorized"].includes(match.id);
  return (isVague ? byQuotedRefusal(line) : undefined) ?? match ?? byOrigin(line);
}

export function recognise(line: LogLine): Recognised | undefined {
  const match = findMatch(line);
  const message = match && MESSAGES[match.id];
  if (!match || !message) return undefined;
  return { id: match.id, message, parts: completeParts({ program: programOf(line), ...line.parts, ...match.parts }) };
}
