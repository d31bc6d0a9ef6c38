// Carries the conditions of a file's lines through a run of the real sed, by marker lines in its input.

import type { Conditions } from "../target/conditions.js";
import { conditionsKey } from "../target/conditions.js";
import type { EditedLine, FileLine } from "../target/file-lines.js";
import type { SedCall } from "./sed-call.js";

/** Starts a line that we put into sed's input, and that says under which conditions the next lines exist. */
export const CONDITIONS_MARK = "\ue011";

/** A range such as `/a/,+2`, `/a/,~4` or `0,/a/`. */
const RANGE_THAT_COUNTS_LINES = /,\s*[+~]\d|(?:^|[\s;{])0,/;
/** The commands that read the next line, use the hold space or quit. */
const MULTI_LINE_COMMAND = /[nNDPgGhHxqQ]/;
/**
 * Joins the lines into sed's input, with a mark wherever their conditions change, so one run serves all branches.
 * `marked` has the conditions that each mark starts.
 */
export function markConditions(lines: readonly FileLine[]): { input: string; marked: Conditions[] } {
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

/** Splits sed's output into lines with their conditions. Undefined if sed has removed or doubled a mark. */
export function readMarkedOutput(output: string, marked: readonly Conditions[]): EditedLine[] | undefined {
  const lines: EditedLine[] = [];
  let marksSeen = 0;
  for (const text of output.match(/[^\n]*\n|[^\n]+/g) ?? []) {
    if (text.includes(CONDITIONS_MARK)) marksSeen++;
    else lines.push({ text, conditions: marked[marksSeen - 1] ?? [] });
  }
  return marksSeen === marked.length ? lines : undefined;
}

/** True if a script carries something from one line to the next, which a mark between them would disturb. */
export function dependsOnAdjacentLines({ flags, commands = [], scripts }: SedCall): boolean {
  const countsLines = scripts.some(({ text }) => RANGE_THAT_COUNTS_LINES.test(text));
  return flags.includes("-z") || countsLines || commands.some(({ name }) => MULTI_LINE_COMMAND.test(name));
}
