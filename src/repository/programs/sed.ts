// Applies a sed command to the deployed system. The real GNU sed does the editing, in its sandbox, on the lines that
// are held in memory. An edit whose result cannot be known is a gap.

import { configKindOf, serverFileKindOf } from "../source/config-names.js";
import type { Condition } from "../target/conditions.js";
import { UndecidedCondition } from "../target/conditions.js";
import { type FileLine, linesWhere, textOfLines, traceEdit, UNKNOWN_COMMENT } from "../target/file-lines.js";
import { FileVersion } from "../target/file-version.js";
import type { GapCause } from "../target/gap.js";
import { containsPlaceholder } from "../target/placeholders.js";
import { isCommentPattern } from "./comment-patterns.js";
import { expandGlob } from "./globs.js";
import { absolutePath, type Invocation, inputOf, unknownOutput } from "./invocation.js";
import { mayNameConfig } from "./other-programs.js";
import type { SedCall } from "./sed-call.js";
import { readCall } from "./sed-call.js";
import { CONDITIONS_MARK, dependsOnAdjacentLines, markConditions, readMarkedOutput } from "./sed-conditions.js";
import { missedCommands, runSed } from "./sed-matching.js";
import { type SedCommand, textWrittenBy } from "./sed-script.js";

/** The commands that write text: substitute, append, insert and change. */
const WRITING_COMMAND = /[saic]/;

type SedResult = { lines: readonly FileLine[]; missed: SedCommand[] } | { gap: GapCause };

function editLines({ target, origin }: Invocation, call: SedCall, lines: readonly FileLine[]): SedResult {
  const { commands, scripts, flags } = call;
  const hasUnknownPattern = commands?.some(({ patterns }) =>
    patterns.some(({ source }) => containsPlaceholder(source)),
  );
  if (!commands || hasUnknownPattern) return { gap: { type: "unknown-argument", program: "sed" } };
  const isFromDefault = lines.some(({ defaultLine }) => defaultLine !== undefined);
  const usesLineNumbers = commands.some(({ usesLineNumber }) => usesLineNumber);
  if (isFromDefault && usesLineNumbers) return { gap: { type: "default-line-numbers" } };

  const undecided = lines.find(({ conditions }) => conditions.length > 0)?.conditions[0];
  if (undecided && (usesLineNumbers || dependsOnAdjacentLines(call))) throw new UndecidedCondition(undecided);
  const { input, marked } = markConditions(lines);
  const output = runSed(target, [...flags, ...scripts.flatMap(({ text }) => ["-e", text])], input);
  if (typeof output !== "string") return { gap: output };
  const edited = undecided
    ? readMarkedOutput(output, marked)
    : readMarkedOutput(output.replaceAll(CONDITIONS_MARK, ""), []);
  if (!edited) throw new UndecidedCondition(undecided as Condition);

  const missed = missedCommands(target, call, input, output);
  const hasUnknownComments = textOfLines(lines).includes(UNKNOWN_COMMENT);
  const seeksComment = missed.some(({ patterns }) =>
    patterns.some(({ source }) => isCommentPattern(target, source, input)),
  );
  const usesComment = edited.some(({ text }) => text.includes(UNKNOWN_COMMENT) && !/^\s*#/.test(text));
  if (usesComment || (hasUnknownComments && seeksComment)) return { gap: { type: "default-comments" } };
  return { lines: traceEdit(lines, edited, scripts, origin), missed };
}

function recordMisses({ target, origin }: Invocation, path: string, missed: readonly SedCommand[]): void {
  for (const command of missed.filter(({ name }) => WRITING_COMMAND.test(name))) {
    const pattern = command.patterns.findLast(({ source }) => source !== "")?.source ?? "";
    target.missedEdits.push({ origin, path, pattern, text: textWrittenBy(command) });
  }
}

function editInPlace(invocation: Invocation, call: SedCall, path: string): void {
  const { target, origin } = invocation;
  const isServerFile = serverFileKindOf(path) !== undefined;
  // A file that is not a config, printers.conf included, has no default. It can be edited only if it is known.
  if (!configKindOf(path) && !target.find(path)) {
    if (mayNameConfig(target, path)) target.addGap(origin, { type: "unknown-argument", program: "sed" });
    return;
  }
  if (!isServerFile) {
    // Most sed commands edit other programs' files. So this edit is deferred, and runs only if the file is read.
    const version = target.find(path);
    const { conditions } = target;
    const edit = (): readonly FileLine[] =>
      editOrUnknown(invocation, call, linesWhere(version?.lines() ?? [], conditions));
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
