import { escapeLiteral, translatePattern } from "./python-pattern.js";
import { expandReplacement, parseReplacement, unexpandedText } from "./python-replacement.js";
import { isTrue, readArguments, type TaskArguments, withoutAliases } from "./task-arguments.js";

/**
 * The result of lineinfile, blockinfile or replace. They give undefined if the task would fail or is not understood.
 */
export interface LineModuleResult {
  lines: string[];
  /** The task changed nothing, because this pattern matched nothing. References such as \1 stay in the text. */
  missed?: { pattern: string; text: string };
}

const PLACEMENT = "state insertafter insertbefore create encoding";
const LINEINFILE = `${PLACEMENT} regexp regex search_string line value backrefs firstmatch`.split(" ");
const BLOCKINFILE = `${PLACEMENT} block content marker marker_begin marker_end append_newline prepend_newline`.split(
  " ",
);
const REPLACE = "regexp replace after before encoding".split(" ");

function toText(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

function toLines(text: string): string[] {
  return text === "" ? [] : text.replace(/\n$/, "").split("\n");
}

/** Ansible searches each line with its line end, so "Browsing\s" matches a bare "Browsing". */
function search(pattern: RegExp | undefined, line: string): RegExpExecArray | null {
  return pattern?.exec(`${line}\n`) ?? null;
}

function spliced(lines: readonly string[], start: number, end: number, added: readonly string[]): string[] {
  return [...lines.slice(0, start), ...added, ...lines.slice(end)];
}

/** The pattern by which lineinfile finds its line, in Python's syntax. */
function searchPattern({ regexp, search_string }: TaskArguments): string | undefined {
  return search_string === undefined ? regexp : escapeLiteral(search_string);
}

/** The pattern of lineinfile's insertafter or insertbefore, unless that names an end of the file. */
function anchorPattern({ insertafter, insertbefore }: TaskArguments): string | undefined {
  if (insertafter === "BOF" || insertafter === "EOF" || insertbefore === "BOF") return undefined;
  return insertafter || insertbefore || undefined;
}

/** Adds lineinfile's line, unless the file has it. With firstmatch, Ansible looks no further than the anchor. */
function insertLine(lines: readonly string[], line: string, args: TaskArguments, anchor?: RegExp): string[] {
  const isAnchor = (candidate: string): boolean => search(anchor, candidate) !== null;
  const stopsAtAnchor = isTrue(args.firstmatch);
  const anchorIndex = stopsAtAnchor ? lines.findIndex(isAnchor) : lines.findLastIndex(isAnchor);
  const offset = args.insertafter === undefined ? 0 : 1;
  const searched = stopsAtAnchor && anchorIndex >= 0 ? lines.slice(0, anchorIndex + 1 + offset) : lines;
  if (searched.includes(line)) return [...lines];

  const atStart = args.insertafter === "BOF" || args.insertbefore === "BOF";
  const fallback = atStart ? 0 : lines.length;
  const index = anchorIndex < 0 ? fallback : anchorIndex + offset;
  return spliced(lines, index, index, line.split("\n"));
}

export function lineinfile(lines: readonly string[], params: TaskArguments): LineModuleResult | undefined {
  const args = readArguments(params, LINEINFILE);
  if (!args) return undefined;
  const { line, regexp } = args;
  const source = searchPattern(args);
  const pattern = source === undefined ? undefined : translatePattern(source)?.regExp;
  if (source !== undefined && !pattern) return undefined;
  const isFound = (candidate: string): boolean => search(pattern, candidate) !== null;

  if (args.state === "absent") {
    if (pattern) return { lines: lines.filter((candidate) => !isFound(candidate)) };
    return line === undefined ? undefined : { lines: lines.filter((candidate) => candidate !== line) };
  }

  const anchorSource = anchorPattern(args);
  const anchor = anchorSource === undefined ? undefined : translatePattern(anchorSource)?.regExp;
  if (line === undefined || (anchorSource !== undefined && !anchor)) return undefined;
  const index = isTrue(args.firstmatch) ? lines.findIndex(isFound) : lines.findLastIndex(isFound);
  const match = index < 0 ? null : search(pattern, lines[index] ?? "");
  const replacedBy = (text: string): LineModuleResult => ({
    lines: spliced(lines, index, index + 1, text.replace(/\n$/, "").split("\n")),
  });
  if (!isTrue(args.backrefs)) return match ? replacedBy(line) : { lines: insertLine(lines, line, args, anchor) };

  const replacement = pattern && parseReplacement(line, pattern);
  if (!replacement || regexp === undefined) return undefined;
  if (match) return replacedBy(expandReplacement(replacement, match));
  return { lines: [...lines], missed: { pattern: regexp, text: unexpandedText(replacement) } };
}

function markersOf(args: TaskArguments): { begin: string; end: string } {
  const parts = (args.marker ?? "# {mark} ANSIBLE MANAGED BLOCK").split("{mark}");
  return { begin: parts.join(args.marker_begin ?? "BEGIN"), end: parts.join(args.marker_end ?? "END") };
}

/** Where blockinfile puts a block that the file does not have yet. */
function newBlockIndex(lines: readonly string[], { insertafter, insertbefore }: TaskArguments): number | undefined {
  const source = insertafter ?? insertbefore;
  if (source === undefined || insertafter === "EOF") return lines.length;
  if (insertbefore === "BOF") return 0;
  const pattern = translatePattern(source);
  if (!pattern) return undefined;
  const offset = insertafter === undefined ? 0 : 1;
  if (!pattern.flags.includes("m")) {
    const index = lines.findLastIndex((line) => search(pattern.regExp, line));
    return index < 0 ? lines.length : index + offset;
  }

  // With (?m), the first match in the whole text counts, and not the last matching line.
  const text = toText(lines);
  const match = pattern.regExp.exec(text);
  if (!match) return lines.length;
  const edge = insertafter === undefined ? match.index : match.index + match[0].length;
  const index = text.slice(0, edge).split("\n").length - 1 + offset;
  return index > lines.length ? undefined : index;
}

export function blockinfile(lines: readonly string[], params: TaskArguments): LineModuleResult | undefined {
  const args = readArguments(params, BLOCKINFILE);
  // Ansible puts the two marks in with re.sub, which would decode their backslashes.
  if (!args || `${args.marker_begin}${args.marker_end}`.includes("\\")) return undefined;
  const newIndex = newBlockIndex(lines, args);
  if (newIndex === undefined) return undefined;

  const { begin, end } = markersOf(args);
  const markerIndexes = [lines.lastIndexOf(begin), lines.lastIndexOf(end)];
  const hasBlock = !markerIndexes.includes(-1);
  const start = hasBlock ? Math.min(...markerIndexes) : newIndex;
  const stop = hasBlock ? Math.max(...markerIndexes) + 1 : newIndex;
  if (args.state === "absent") return { lines: spliced(lines, start, stop, []) };

  const block = args.block ? toLines(toText([begin, ...toLines(args.block), end])) : [];
  if (isTrue(args.prepend_newline) && lines[start - 1]) block.unshift("");
  if (isTrue(args.append_newline) && lines[stop]) block.push("");
  return { lines: spliced(lines, start, stop, block) };
}

/** The pattern by which replace finds the part of the file between `after` and `before`, in Python's syntax. */
function sectionPattern({ after = "", before = "" }: TaskArguments): string {
  return `${after}(?P<subsection>${after && before ? ".*?" : ".*"})${before}`;
}

/** For replace, Python's \w and \b know the letters and digits of every script. JavaScript's know only ASCII. */
function dependsOnUnicodeWords(text: string, { regexp, after, before }: TaskArguments): boolean {
  return /\\[wWbB]/.test([regexp, after, before].join()) && /(?![\0-\x7f])[\p{L}\p{N}]/u.test(text);
}

export function replace(lines: readonly string[], params: TaskArguments): LineModuleResult | undefined {
  const args = readArguments(params, REPLACE);
  const text = toText(lines);
  if (args?.regexp === undefined || dependsOnUnicodeWords(text, args)) return undefined;
  const pattern = translatePattern(args.regexp, "m");
  const replacement = pattern && parseReplacement(args.replace ?? "", pattern.regExp);
  const bounds = translatePattern(sectionPattern(args), "s")?.regExp;
  if (!pattern || !replacement || !bounds) return undefined;
  const missed = (source: string): LineModuleResult => ({
    lines: [...lines],
    missed: { pattern: source, text: unexpandedText(replacement) },
  });

  // Without `after`, a match always starts at the top. Trying there alone keeps a miss from taking quadratic time.
  const boundsFlags = args.after ? `${bounds.flags}d` : `${bounds.flags}dy`;
  const span = new RegExp(bounds, boundsFlags).exec(text)?.indices?.groups?.subsection;
  if (!span) return missed([args.after, args.before].filter(Boolean).join(".*"));
  const [start, end] = span;
  const section = text.slice(start, end);
  const matches = [...section.matchAll(new RegExp(pattern.regExp, `${pattern.regExp.flags}g`))];
  if (matches.length === 0) return missed(args.regexp);
  // After an empty match, Python tries for a longer one at the same place, and JavaScript moves on.
  if (pattern.mayPreferEmpty && matches.some((match) => match[0] === "")) return undefined;

  let result = text.slice(0, start);
  let copied = 0;
  for (const match of matches) {
    result += section.slice(copied, match.index) + expandReplacement(replacement, match);
    copied = match.index + match[0].length;
  }
  return { lines: toLines(result + text.slice(start + copied)) };
}

/** The patterns by which a task of any of the three modules finds lines. In each, ^ and $ match at every line. */
export function patternsOf(params: TaskArguments): RegExp[] | undefined {
  const args = withoutAliases(params);
  const source = searchPattern(args);
  const isBlockinfile = source === undefined && args.line === undefined;
  const wholeLines = isBlockinfile ? Object.values(markersOf(args)) : [args.line];
  const literals = wholeLines.map((line) => (line === undefined ? undefined : `^${escapeLiteral(line)}$`));
  const lineSources = [source, anchorPattern(args), ...literals].filter((text) => text !== undefined);
  const sectionSources = [args.after, args.before].filter((text) => text !== undefined && text !== "");
  const patterns = [
    ...lineSources.map((text) => translatePattern(text, "m")?.regExp),
    ...sectionSources.map((text) => translatePattern(text ?? "", "ms")?.regExp),
  ];
  return patterns.every((pattern) => pattern !== undefined) ? patterns : undefined;
}
