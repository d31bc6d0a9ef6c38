import { asciiLower } from "../../../util/words.js";
import { type CupsctlLine, copyOf, operationsOf } from "./directives.js";
import {
  browsingLine,
  type CupsctlContext,
  cancelJobLimit,
  changesListeners,
  clearedLocations,
  listenerLines,
  locationEnding,
  logLevelLine,
  newDefaultPolicy,
  newLocation,
  rewrittenLocations,
} from "./new-lines.js";
import type { CupsctlOutputLine } from "./original-lines.js";

/** Where cupsctl is in the file, and what it has written so far. The rest is added at the end. */
interface CupsctlProgress {
  location: string | undefined;
  /** In lower case. */
  policy: string | undefined;
  /** A Limit that lists Cancel-Job is removed if it lists nothing else. */
  cancelLimit: "removed" | "shortened" | undefined;
  hasListeners: boolean;
  hasBrowsing: boolean;
  hasLogLevel: boolean;
  hasCancelRule: boolean;
  locations: Set<string>;
  settings: Set<string>;
}

function replaceListener({ value }: CupsctlLine, context: CupsctlContext, progress: CupsctlProgress): string[] {
  if (progress.hasListeners) {
    const isOtherSocket = value?.startsWith("/") && value !== context.socket;
    return isOtherSocket ? [`Listen ${value}`] : [];
  }
  progress.hasListeners = true;
  return listenerLines(context, value);
}

function replaceBrowsing(context: CupsctlContext, progress: CupsctlProgress): string[] {
  if (progress.hasBrowsing) return [];
  progress.hasBrowsing = true;
  if (!context.changes.sharePrinters) return [browsingLine(context)];
  progress.settings.add("browselocalprotocols");
  const protocols = context.settings.get("browselocalprotocols")?.value || "dnssd";
  return [browsingLine(context), `BrowseLocalProtocols ${protocols}`];
}

function openLimit(tag: CupsctlLine, { changes }: CupsctlContext, progress: CupsctlProgress): string[] {
  if (progress.policy !== "default") return [copyOf(tag)];
  const operations = operationsOf(tag);
  const removesCancelJob = changes.userCancelAny !== undefined;
  const kept = operations.filter((operation) => !(removesCancelJob && asciiLower(operation) === "cancel-job"));
  if (kept.length < operations.length) progress.cancelLimit = operations.length === 1 ? "removed" : "shortened";
  return progress.cancelLimit === "removed" ? [] : [`${tag.indent}${[tag.keyword, ...kept].join(" ")}>`];
}

function closeCancelLimit(tag: CupsctlLine, context: CupsctlContext, progress: CupsctlProgress): string[] {
  const closing = progress.cancelLimit === "shortened" ? [copyOf(tag)] : [];
  progress.cancelLimit = undefined;
  progress.hasCancelRule = true;
  return [...closing, ...cancelJobLimit(context)];
}

function closePolicy(tag: CupsctlLine, context: CupsctlContext, progress: CupsctlProgress): string[] {
  const lacksCancelRule = progress.policy === "default" && !progress.hasCancelRule;
  progress.policy = undefined;
  if (!lacksCancelRule) return [copyOf(tag)];
  progress.hasCancelRule = true;
  return [...cancelJobLimit(context), copyOf(tag)];
}

function closeLocation(tag: CupsctlLine, context: CupsctlContext, progress: CupsctlProgress): string[] {
  const path = progress.location ?? "";
  progress.location = undefined;
  if (!rewrittenLocations(context).includes(path)) return [copyOf(tag)];
  progress.locations.add(path);
  return [...locationEnding(context, path), copyOf(tag)];
}

/** The lines that take the place of one directive or tag. */
function rewriteDirective(directive: CupsctlLine, context: CupsctlContext, progress: CupsctlProgress): string[] {
  const { name, keyword, value } = directive;
  const { changes, settings } = context;
  if (["listen", "port"].includes(name) && changesListeners(changes))
    return replaceListener(directive, context, progress);
  if (["browsing", "browselocalprotocols"].includes(name) && changes.sharePrinters !== undefined)
    return replaceBrowsing(context, progress);
  if (name === "loglevel" && changes.debugLogging !== undefined) {
    progress.hasLogLevel = true;
    return [logLevelLine(context)];
  }

  if (name === "<location") progress.location = value ?? "";
  if (name === "<policy") progress.policy = asciiLower(value ?? "");
  if (name === "<limit") return openLimit(directive, context, progress);
  if (name === "</limit>" && progress.cancelLimit) return closeCancelLimit(directive, context, progress);
  if (name === "</policy>") return closePolicy(directive, context, progress);
  if (name === "</location>") return closeLocation(directive, context, progress);

  const isAccessRule = ["allow", "deny", "order"].includes(name);
  if (isAccessRule && clearedLocations(context).includes(progress.location ?? "")) return [];
  if (progress.cancelLimit === "removed") return [];

  const isTopLevel = progress.location === undefined && progress.policy === undefined && !name.startsWith("<");
  const setting = isTopLevel ? settings.get(name) : undefined;
  if (!setting) return [copyOf(directive)];
  progress.settings.add(name);
  return [`${keyword} ${setting.value}`];
}

/** The lines for whatever the call sets and the file had no place for. */
function missingLines(context: CupsctlContext, progress: CupsctlProgress): string[] {
  const { changes, settings } = context;
  const lines: string[] = [];
  if (changes.sharePrinters !== undefined && !progress.hasBrowsing) lines.push(browsingLine(context));
  if (changes.debugLogging !== undefined && !progress.hasLogLevel) lines.push(logLevelLine(context));
  if (changesListeners(changes) && !progress.hasListeners) lines.push(...listenerLines(context, null));
  for (const path of rewrittenLocations(context)) {
    if (!progress.locations.has(path)) lines.push(...newLocation(context, path));
  }
  if (changes.userCancelAny !== undefined && !progress.hasCancelRule) lines.push(...newDefaultPolicy(context));

  const byName = [...settings].sort(([left], [right]) => (left < right ? -1 : 1));
  for (const [key, { name, value }] of byName) {
    if (!key.startsWith("_") && !progress.settings.has(key)) lines.push(`${name} ${value}`);
  }
  return lines;
}

/** Every directive and tag of the new file, as cupsAdminSetServerSettings writes them. */
export function rewriteDirectives(
  directives: readonly CupsctlLine[],
  lineCount: number,
  context: CupsctlContext,
): CupsctlOutputLine[] {
  const progress: CupsctlProgress = {
    location: undefined,
    policy: undefined,
    cancelLimit: undefined,
    hasListeners: false,
    hasBrowsing: false,
    hasLogLevel: false,
    hasCancelRule: false,
    locations: new Set(),
    settings: new Set(),
  };
  const writtenAt = (index: number, texts: readonly string[]): CupsctlOutputLine[] =>
    texts.flatMap((text) => text.split(/\r\n?|\n/)).map((text) => ({ text, index }));
  const inPlace = directives.flatMap((line) => writtenAt(line.index, rewriteDirective(line, context, progress)));
  return [...inPlace, ...writtenAt(lineCount, missingLines(context, progress))];
}
