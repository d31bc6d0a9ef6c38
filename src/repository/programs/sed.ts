// sed, by the real one: GNU sed runs in its sandbox on the lines that we hold, with only the flags that we know.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import { configKindOf, serverFileKindOf } from "../source/config-names.js";
import type { MappedText } from "../source/mapped-text.js";
import { type Conditions, conditionsKey, UndecidedCondition } from "../target/conditions.js";
import {
  type EditedLine,
  type FileLine,
  linesWhere,
  textOfLines,
  traceEdit,
  UNKNOWN_COMMENT,
} from "../target/file-lines.js";
import { FileVersion } from "../target/file-version.js";
import type { GapCause } from "../target/gap.js";
import { containsPlaceholder } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import { expandGlob } from "./globs.js";
import { absolutePath, type Invocation, inputOf, parseArguments, unknownOutput } from "./invocation.js";
import { mayNameConfig } from "./other-programs.js";
import { type SedCommand, type SedPattern, scanSedScript, textWrittenBy } from "./sed-script.js";

/** The options that are passed on, each in its short spelling. */
const PASSED_OPTIONS: Readonly<Record<string, string>> = {
  "-E": "-E",
  "-r": "-E",
  "--regexp-extended": "-E",
  "-n": "-n",
  "--quiet": "-n",
  "--silent": "-n",
  "-z": "-z",
  "--null-data": "-z",
  "--posix": "--posix",
};
const SCRIPT_OPTIONS = ["-e", "--expression"];
const FILE_OPTIONS = ["-f", "--file"];
const IN_PLACE_OPTIONS = ["-i", "--in-place"];
const HARMLESS_OPTIONS = ["--follow-symlinks", "-s", "--separate", "-u", "--unbuffered", "--sandbox"];

/** Starts a line that we put into sed's input, and that says under which conditions the next lines exist. */
const CONDITIONS_MARK = "\ue011";

interface SedCall {
  flags: string[];
  scripts: MappedText[];
  /** Undefined where the script or an option is not understood. */
  commands: SedCommand[] | undefined;
  files: MappedText[];
  isInPlace: boolean;
}

type SedResult = { lines: readonly FileLine[]; missed: SedCommand[] } | { gap: GapCause };

function readCall(invocation: Invocation): SedCall {
  // BSD's sed takes the backup's suffix as a word of its own, which is usually empty.
  const args = invocation.args.filter(({ text }, at, all) => text !== "" || all[at - 1]?.text !== "-i");
  const { options, operands, has } = parseArguments(args, [...SCRIPT_OPTIONS, ...FILE_OPTIONS], ["-i"]);
  const scripts = options.flatMap(({ name, value }) => {
    if (value && FILE_OPTIONS.includes(name))
      return inputOf(invocation, [value]).map(({ text }) => text.replace(/\n/g, () => ""));
    return value && SCRIPT_OPTIONS.includes(name) ? [value] : [];
  });
  if (!has(...SCRIPT_OPTIONS, ...FILE_OPTIONS)) scripts.push(...operands.splice(0, 1));
  const known = [
    ...Object.keys(PASSED_OPTIONS),
    ...SCRIPT_OPTIONS,
    ...FILE_OPTIONS,
    ...IN_PLACE_OPTIONS,
    ...HARMLESS_OPTIONS,
  ];
  const isUnderstood = options.every(({ name }) => known.includes(name));
  return {
    flags: options.flatMap(({ name }) => PASSED_OPTIONS[name] ?? []),
    scripts,
    commands: isUnderstood ? scanSedScript(scripts.map(({ text }) => text).join("\n")) : undefined,
    files: operands,
    isInPlace: has(...IN_PLACE_OPTIONS),
  };
}

/** The lines as one input, with a mark wherever their conditions change. One run then serves all ways of a script. */
function markConditions(lines: readonly FileLine[]): { input: string; marked: Conditions[] } {
  const marked: Conditions[] = [];
  const parts: string[] = [];
  const mark = (conditions: Conditions): void => {
    if (conditionsKey(conditions) === conditionsKey(marked.at(-1) ?? [])) return;
    const startsLine = parts.length === 0 || parts.at(-1)?.endsWith("\n");
    parts.push(`${startsLine ? "" : "\n"}${CONDITIONS_MARK}\n`);
    marked.push(conditions);
  };
  for (const { text, conditions } of lines) {
    mark(conditions);
    parts.push(text.text);
  }
  mark([]);
  return { input: parts.join(""), marked };
}

/** Undefined if sed has removed or doubled a mark, so that the conditions of the lines are lost. */
function readMarkedOutput(output: string, marked: readonly Conditions[]): EditedLine[] | undefined {
  const lines: EditedLine[] = [];
  let marksSeen = 0;
  for (const text of output.match(/[^\n]*\n|[^\n]+/g) ?? []) {
    if (text.includes(CONDITIONS_MARK)) marksSeen++;
    else lines.push({ text, conditions: marked[marksSeen - 1] ?? [] });
  }
  return marksSeen === marked.length ? lines : undefined;
}

/** Whether a script carries something from one line to the next, which a mark between them would disturb. */
function dependsOnAdjacentLines({ flags, commands = [], scripts }: SedCall): boolean {
  const countsLines = scripts.some(({ text }) => /,\s*[+~]\d|(?:^|[\s;{])0,/.test(text));
  return flags.includes("-z") || countsLines || commands.some(({ name }) => /[nNDPgGhHxqQ]/.test(name));
}

function runSed(target: TargetSystem, args: readonly string[], input: string): string | GapCause {
  target.deployment.spend("sedRuns");
  const outcome = target.deployment.tools.runSed(args, input);
  if (outcome.type === "output") return outcome.text;
  return outcome.type === "failed" ? { type: "failure", reason: outcome.reason } : outcome;
}

/** The patterns that match no line of a text. Undefined where sed cannot say. */
export function unmatchedPatterns(
  target: TargetSystem,
  patterns: readonly SedPattern[],
  isExtended: boolean,
  text: string,
): SedPattern[] | undefined {
  const probes = patterns.flatMap(({ source, delimiter, ignoresCase }, at) => {
    const opening = delimiter === "/" ? "/" : `\\${delimiter}`;
    return ["-e", `${opening}${source}${delimiter}${ignoresCase ? "I" : ""}{x;s/.*/${at}/p;x}`];
  });
  const output = runSed(target, [...(isExtended ? ["-E"] : []), "-n", ...probes], text);
  if (typeof output !== "string") return undefined;
  const matched = new Set(output.split("\n"));
  return patterns.filter((_, at) => !matched.has(String(at)));
}

/** The first word that a pattern looks for, without escapes and classes such as \s and [[:space:]]. */
export function firstWordSought(pattern: string): string {
  const withoutClasses = pattern.replace(/\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\[a-zA-Z]|\(\?\w+\)/g, " ");
  return /[A-Za-z][\w-]*/.exec(withoutClasses)?.[0] ?? "";
}

/** Whether a pattern that matches no line may be meant for one of the default file's comments, whose words we lack. */
export function mayMatchComment(target: TargetSystem, pattern: string): boolean {
  const word = firstWordSought(pattern);
  const isTag = /^(?:Location|Policy|Limit)/i.test(word);
  const isDirective = findDirective(word, target.release) !== undefined;
  const isSentenceAfterHash = pattern.includes("#") && /(?:[a-z]+ ){2}[a-z]/.test(pattern);
  return word !== "" && (isSentenceAfterHash || (!isTag && !isDirective));
}

/** The commands whose own pattern, the last one, finds no line before or after the edit. */
function missedCommands(target: TargetSystem, call: SedCall, input: string, output: string): SedCommand[] {
  const { commands = [], flags } = call;
  const seeking = commands.filter(({ patterns }) => patterns.some(({ source }) => source !== ""));
  if (commands.length === 1 && input !== output) return [];
  const spansLines = flags.includes("-z") || commands.some(({ name }) => name === "N");
  if (spansLines || seeking.length === 0) return input === output ? seeking : [];
  const patterns = seeking.flatMap((command) => command.patterns).filter(({ source }) => source !== "");
  const unmatched = unmatchedPatterns(target, patterns, flags.includes("-E"), `${input}\n${output}`) ?? [];
  const findsNothing = (command: SedCommand): boolean => command.patterns.some((one) => unmatched.includes(one));
  const isIdle = (command: SedCommand): boolean => input === output && command.name === "s";
  return seeking.filter((command) => findsNothing(command) || isIdle(command));
}

function editLines({ target, origin }: Invocation, call: SedCall, lines: readonly FileLine[]): SedResult {
  const { commands, scripts, flags } = call;
  const hasUnknownPattern = commands?.some(({ patterns }) =>
    patterns.some(({ source }) => containsPlaceholder(source)),
  );
  if (!commands || hasUnknownPattern) return { gap: { type: "unknown-argument", program: "sed" } };
  const isFromDefault = lines.some(({ defaultLine }) => defaultLine !== undefined);
  if (isFromDefault && commands.some(({ usesLineNumber }) => usesLineNumber))
    return { gap: { type: "default-line-numbers" } };

  const openCondition = lines.find(({ conditions }) => conditions.length > 0)?.conditions[0];
  const countsLines = commands.some(({ usesLineNumber }) => usesLineNumber);
  if (openCondition && (countsLines || dependsOnAdjacentLines(call))) throw new UndecidedCondition(openCondition);
  const { input, marked } = markConditions(lines);
  const output = runSed(target, [...flags, ...scripts.flatMap(({ text }) => ["-e", text])], input);
  if (typeof output !== "string") return { gap: output };
  const edited = openCondition
    ? readMarkedOutput(output, marked)
    : readMarkedOutput(output.replaceAll(CONDITIONS_MARK, ""), []);
  if (!edited) throw new UndecidedCondition(openCondition as NonNullable<typeof openCondition>);

  const missed = missedCommands(target, call, input, output);
  const hasUnknownComments = textOfLines(lines).includes(UNKNOWN_COMMENT);
  const seeksComment = missed.some(({ patterns }) =>
    patterns.some(({ source }) => isCommentPattern(target, source, input)),
  );
  const usesComment = edited.some(({ text }) => text.includes(UNKNOWN_COMMENT) && !/^\s*#/.test(text));
  if (usesComment || (hasUnknownComments && seeksComment)) return { gap: { type: "default-comments" } };
  return { lines: traceEdit(lines, edited, scripts, origin), missed };
}

/** A word that a real line has, such as localhost, is no sign of a comment. */
function isCommentPattern(target: TargetSystem, pattern: string, input: string): boolean {
  return mayMatchComment(target, pattern) && (pattern.includes("#") || !input.includes(firstWordSought(pattern)));
}

function recordMisses({ target, origin }: Invocation, path: string, missed: readonly SedCommand[]): void {
  for (const command of missed.filter(({ name }) => /[saic]/.test(name))) {
    const pattern = command.patterns.findLast(({ source }) => source !== "")?.source ?? "";
    target.missedEdits.push({ origin, path, pattern, text: textWrittenBy(command) });
  }
}

function editInPlace(invocation: Invocation, call: SedCall, path: string): void {
  const { target, origin } = invocation;
  const isServerFile = serverFileKindOf(path) !== undefined;
  // The queues of a system are known only if the repository supplies them.
  if (!configKindOf(path) && !target.find(path)) {
    if (mayNameConfig(target, path)) target.addGap(origin, { type: "unknown-argument", program: "sed" });
    return;
  }
  if (!isServerFile) {
    // Most seds of an image are for other programs. Theirs run only if the file later becomes a config.
    const lines = target.find(path);
    const { conditions } = target;
    const edit = (): readonly FileLine[] =>
      editOrUnknown(invocation, call, linesWhere(lines?.lines() ?? [], conditions));
    target.replace(path, new FileVersion(edit), origin);
    return;
  }
  const result = editLines(invocation, call, target.readForEdit(path, origin));
  if ("gap" in result) target.addGap(origin, result.gap);
  else {
    if (configKindOf(path)) recordMisses(invocation, path, result.missed);
    target.writeEdit(path, result.lines, origin);
  }
}

function editOrUnknown(invocation: Invocation, call: SedCall, lines: readonly FileLine[]): readonly FileLine[] {
  if (lines.every(({ isUnknown }) => isUnknown)) return unknownOutput(invocation);
  try {
    const result = editLines(invocation, call, lines);
    return "gap" in result ? unknownOutput(invocation) : result.lines;
  } catch (error) {
    if (error instanceof UndecidedCondition) return unknownOutput(invocation);
    throw error;
  }
}

export function sed(invocation: Invocation): readonly FileLine[] {
  const { target, workingFolder } = invocation;
  const call = readCall(invocation);
  if (!call.isInPlace) return editOrUnknown(invocation, call, inputOf(invocation, call.files));
  const paths = call.files.flatMap(({ text }) => expandGlob(target, absolutePath(workingFolder, text)));
  for (const path of paths) editInPlace(invocation, call, path);
  return [];
}
