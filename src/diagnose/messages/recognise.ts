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

/** What a message names: a client, a path, a queue and so on. All of it is untrusted. */
export type MessageParts = Readonly<Record<string, string | undefined>>;

export interface Recognised {
  id: string;
  message: Message;
  parts: MessageParts;
}

interface Pattern {
  id: string;
  isLogged: boolean;
  /** Its longest fixed text, in lower case, for a quick first test. */
  clue: string;
  weight: number;
  expression: RegExp;
}

const HOLE = /\{(\w*)\}/g;

function expressionOf(pattern: string): RegExp {
  const escaped = pattern.replace(/[.*+?^$()|[\]\\]/g, "\\$&");
  const source = escaped.replace(HOLE, (hole, name: string, at: number) => {
    if (name === "") return ".{0,200}?";
    const isQuoted = escaped[at + hole.length] === '"';
    const form = { line: "\\d+", reason: "[A-Z].*" }[name] ?? (isQuoted ? ".{0,500}?" : '[^\\s"]{1,500}');
    return `(?<${name}>${form})`;
  });
  return new RegExp(/^\w/.test(pattern) ? `\\b${source}` : source, "i");
}

function compile(): Pattern[] {
  const patterns = Object.entries(MESSAGES).flatMap(([id, { logged = [], shown = [] }]) =>
    [...logged, ...shown].map((pattern, index): Pattern => {
      const fixed = pattern
        .toLowerCase()
        .split(/\{\w*\}/)
        .sort((a, b) => b.length - a.length);
      const [clue = ""] = fixed;
      return {
        id,
        isLogged: index < logged.length,
        clue,
        weight: fixed.join("").length,
        expression: expressionOf(pattern),
      };
    }),
  );
  return patterns.sort((a, b) => b.weight - a.weight);
}

let compiled: Pattern[] | undefined;

/** The most specific pattern wins. A log's line must start with it, so that text which a client chose cannot pose as another message. */
function byPattern({ text, origin }: LogLine): [id: string, parts: MessageParts] | undefined {
  compiled ??= compile();
  const lower = text.toLowerCase();
  const found = compiled
    .filter(({ clue }) => lower.includes(clue))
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
  return [pattern.id, { reason: reasonIn(rest), ...match.groups }];
}

/** These repeat what a client sent, in which a pattern that starts with {} could find its words. */
const QUOTES_CLIENT = ["invalid-host", "stray-request"];

function byStatus(given: string | undefined): [id: string, parts: MessageParts] | undefined {
  const status = given?.replace(/^(successful-ok).*/, "$1") ?? "";
  const id = Object.keys(MESSAGES).find((one) => MESSAGES[one]?.statuses?.includes(status));
  return id === undefined ? undefined : [id, {}];
}

/** Whether a request is about more than printing and one's own jobs. */
export function isAdministration({ path = "", operation }: MessageParts): boolean {
  const isEveryday =
    /^(?:(?:Create|Print|Validate|Cancel|Get)-Jobs?|Send-Document|(?:CUPS-)?Get-(?:Printer|Job|Classes|Default).*)$/;
  return /^\/+admin/i.test(path) || (operation !== undefined && !isEveryday.test(operation));
}

function tidied(parts: MessageParts): MessageParts {
  const [client, file, address] = [parts.client, parts.file, parts.address].map((part) => part?.replace(/[.!]$/, ""));
  const path = parts.path ?? parts.uri?.replace(/^\w+:\/\/[^/]*/, "");
  const from = client?.replace(/^\[(?:v1\.)?([^+\]]*).*/, "$1") || undefined;
  return {
    ...parts,
    file,
    address,
    path,
    client: from,
    // Anybody can get his own address into a log, so no command allows that to administer.
    network: isAdministration({ ...parts, path }) ? undefined : from,
    host: parts.host?.replace(/:\d*$/, ""),
    queue: parts.queue ?? /^\/(?:printers|classes)\/([^/?]+)/.exec(path ?? "")?.[1],
    folder: path?.replace(/\/[^/]*$/, "") || undefined,
    location: /^\/admin(?:\/(?:conf|log))?/.exec(path ?? "")?.[0] ?? "/",
  };
}

/** For a line that no pattern fits. */
function byOrigin({ origin, text }: LogLine): [id: string, parts: MessageParts] | undefined {
  if (origin === "job") return [DEVICE_MESSAGE, {}];
  return origin === "person" ? byStatus(/\b(?:client|server)-error-[a-z-]+/.exec(text)?.[0]) : undefined;
}

export function recognise(line: LogLine): Recognised | undefined {
  const { status } = line.parts;
  const [id, parts] = (status === undefined ? (byPattern(line) ?? byOrigin(line)) : byStatus(status)) ?? [];
  const message = id === undefined ? undefined : MESSAGES[id];
  return id !== undefined && message ? { id, message, parts: tidied({ ...line.parts, ...parts }) } : undefined;
}
