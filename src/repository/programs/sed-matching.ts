// Runs the real sed, and asks it which patterns match no line.

import type { GapCause } from "../target/gap.js";
import type { TargetSystem } from "../target/target-system.js";
import type { SedCall } from "./sed-call.js";
import type { SedCommand, SedPattern } from "./sed-script.js";

export function runSed(target: TargetSystem, args: readonly string[], input: string): string | GapCause {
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
  const probes = patterns.flatMap(({ source, delimiter, ignoresCase }, index) => {
    // On a match this prints the index of the pattern. The two `x` swap the line away and back, for the next probe.
    const opening = delimiter === "/" ? "/" : `\\${delimiter}`;
    return ["-e", `${opening}${source}${delimiter}${ignoresCase ? "I" : ""}{x;s/.*/${index}/p;x}`];
  });
  const output = runSed(target, [...(isExtended ? ["-E"] : []), "-n", ...probes], text);
  if (typeof output !== "string") return undefined;
  const matched = new Set(output.split("\n"));
  return patterns.filter((_, index) => !matched.has(String(index)));
}

/** The commands that had no effect: a pattern of theirs matches neither input nor output, or an `s` changed nothing. */
export function missedCommands(target: TargetSystem, call: SedCall, input: string, output: string): SedCommand[] {
  const { commands = [], flags } = call;
  const withPattern = commands.filter(({ patterns }) => patterns.some(({ source }) => source !== ""));
  if (commands.length === 1 && input !== output) return [];
  const spansLines = flags.includes("-z") || commands.some(({ name }) => name === "N");
  if (spansLines || withPattern.length === 0) return input === output ? withPattern : [];
  const patterns = withPattern.flatMap((command) => command.patterns).filter(({ source }) => source !== "");
  const unmatched = unmatchedPatterns(target, patterns, flags.includes("-E"), `${input}\n${output}`) ?? [];
  const findsNothing = (command: SedCommand): boolean =>
    command.patterns.some((pattern) => unmatched.includes(pattern));
  const changesNothing = (command: SedCommand): boolean => input === output && command.name === "s";
  return withPattern.filter((command) => findsNothing(command) || changesNothing(command));
}
