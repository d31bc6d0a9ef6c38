// grep as the test of an `if`. Scripts ask it whether a line is there already, before they add one.

import { serverFileKindOf } from "../source/config-names.js";
import { type Condition, UndecidedCondition } from "../target/conditions.js";
import { type FileLine, textOfLines } from "../target/file-lines.js";
import { containsPlaceholder } from "../target/placeholders.js";
import { mayMatchComment } from "./comment-patterns.js";
import { absolutePath, type Invocation, parseArguments } from "./invocation.js";
import { unmatchedPatterns } from "./sed-matching.js";

const KNOWN_OPTIONS = ["-q", "--quiet", "--silent", "-s", "-i", "-E", "-F", "-x", "-w", "-e", "-c", "-n", "-o"];

function sedPatternFor(pattern: string, has: (...names: string[]) => boolean): string {
  const source = has("-F") ? pattern.replace(/[.*[\]^$\\]/g, "\\$&") : pattern;
  const grouped = has("-E") ? `(${source})` : `\\(${source}\\)`;
  if (has("-x")) return `^${grouped}$`;
  return has("-w") ? `\\<${grouped}\\>` : source;
}

/** True if grep finds a line in a config. Undefined where that is not known. */
export function grepFinds(invocation: Invocation): boolean | undefined {
  const { target, origin, workingFolder } = invocation;
  const { options, operands, has } = parseArguments(invocation.args, ["-e"]);
  const patterns = has("-e") ? options.flatMap(({ value }) => value ?? []) : operands.splice(0, 1);
  const pattern = patterns[0]?.text ?? "";
  const path = absolutePath(workingFolder, operands[0]?.text ?? "");
  const isSimple =
    patterns.length === 1 && operands.length === 1 && options.every(({ name }) => KNOWN_OPTIONS.includes(name));
  if (!isSimple || !serverFileKindOf(path) || containsPlaceholder(pattern) || /^$|\n/.test(pattern)) return undefined;

  const sought = { source: sedPatternFor(pattern, has), delimiter: "\x01", ignoresCase: has("-i") };
  const isFoundIn = (searched: readonly FileLine[]): boolean | undefined => {
    const unmatched = unmatchedPatterns(target, [sought], has("-E"), textOfLines(searched));
    return unmatched && unmatched.length === 0;
  };
  const lines = target.readForEdit(path, origin);
  const certain = lines.filter(({ conditions }) => conditions.length === 0);
  const isCertainlyFound = isFoundIn(certain);
  if (isCertainlyFound !== false) return isCertainlyFound;
  if (certain.length < lines.length && isFoundIn(lines)) {
    const found = lines.find((line) => line.conditions.length > 0 && isFoundIn([line]));
    throw new UndecidedCondition(found?.conditions[0] as Condition);
  }
  const mayBeInComment =
    lines.some(({ defaultLine }) => defaultLine) && !pattern.startsWith("^") && mayMatchComment(target, pattern);
  return mayBeInComment || lines.some(({ isUnknown }) => isUnknown) ? undefined : false;
}
