import type { Rule } from "../engine/rule.js";

const LONGEST_LINE = 90;

function shorten(line: string): string {
  return line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line;
}

function describeMachineFile(path: string, text: string): string[] {
  if (!text) return [`# ${path} exists.`];
  return [`# ${path}:`, ...text.split("\n").map((line) => `#   ${line}`)];
}

/** A rule's example for display: its config, then comments that describe the machine and settings that it assumes. */
export function exampleLines({ example }: Rule): string[] {
  const lines = example.text.split("\n");
  for (const [path, text] of Object.entries(example.machine ?? {})) lines.push(...describeMachineFile(path, text));
  if (example.imageUser) lines.push(`# The image has USER ${example.imageUser}.`);
  if (example.expect) lines.push(`# .cupsconfrc.json has "expect": ${JSON.stringify(example.expect)}`);
  return lines.map(shorten);
}
