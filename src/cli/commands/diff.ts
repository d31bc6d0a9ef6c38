import { describeRequest } from "../../access/request.js";
import type { Machine } from "../../access/server.js";
import { type Diff, diffModels, isSameMeaning } from "../../diff/diff.js";
import type { SettingChange } from "../../diff/setting-changes.js";
import type { AccessChange, AccessOutcome } from "../../diff/summary.js";
import { displayName, readConfig, STDIN } from "../../host/read-file.js";
import { about } from "../../host/system.js";
import { output, outputLines } from "../../host/terminal.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { loadModel } from "../../model/load.js";
import { CupsconfError } from "../../text/error.js";
import { listOf, markdown } from "../../text/words.js";
import { accessOptionsFor, explainFlags, type MachineFlags, shellCommand } from "../machine.js";

export interface DiffFlags extends MachineFlags {
  format: "text" | "json" | "markdown";
  failOn: "difference" | "widening" | "never";
  oldCups?: string;
}

const TITLES = { gained: "Access gained", lost: "Access lost" } as const;
const SAME = "No difference in meaning.";

function what({ actions, paths, example }: AccessChange): string {
  const where = paths.length > 0 ? ` at ${listOf(paths, "and", 4)}` : "";
  const named = actions.flatMap((action) =>
    action === "POST" ? [action, "IPP as far as the Policy allows"] : [action],
  );
  return `${listOf(named, "and", 5)}${where}${example.policy ? `, under policy ${example.policy}` : ""}`;
}

function who(change: AccessChange): string {
  return `${listOf(change.from, "and", 5)}, ${change.who}`;
}

function outcome({ decision, reachable, lines }: AccessOutcome): string {
  return `${reachable ? decision : "no listener"}${lines.length > 0 ? ` (line${lines.length > 1 ? "s" : ""} ${listOf(lines.map(String), "and", 5)})` : ""}`;
}

function values(change: SettingChange): [string, string] {
  return [change.old ?? "not set", change.new ?? "not set"];
}

function refusals({ accepted }: Diff): string[] {
  return (["old", "new"] as const)
    .filter((side) => !accepted[side])
    .map((side) => `cupsd does not start with the ${side} file. Its bad lines were left out of the comparison.`);
}

function sections(
  result: Diff,
  heading: (title: string) => string[],
  settings: () => string[],
  access: (changes: AccessChange[]) => string[],
): string[] {
  const parts = [
    refusals(result),
    result.settings.length > 0 ? [...heading("Settings"), ...settings()] : [],
    ...(["gained", "lost"] as const).map((direction) => {
      const changes = result.access.filter((change) => change.direction === direction);
      return changes.length > 0 ? [...heading(TITLES[direction]), ...access(changes)] : [];
    }),
    result.access.length > 0 ? [] : [result.settings.length > 0 ? "Access is unchanged." : SAME],
  ];
  return parts.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}

function textLines(result: Diff, machine: Machine): string[] {
  const settings = (): string[] => result.settings.map((change) => `  ${change.path}: ${values(change).join(" -> ")}`);
  const access = (changes: AccessChange[]): string[] =>
    changes.flatMap((change) => [
      `  ${change.direction === "gained" ? "+" : "-"} From ${who(change)}: ${what(change)}`,
      `      was ${outcome(change.old)}, is ${outcome(change.new)}`,
      `      example: ${shellCommand(explainFlags(change.example, { ...machine, ...result.assumed }))}`,
    ]);
  return sections(result, (title) => [title], settings, access);
}

function markdownTable(head: string[], rows: string[][]): string[] {
  return [head, head.map(() => "---"), ...rows.map((cells) => cells.map(markdown))].map(
    (cells) => `| ${cells.join(" | ")} |`,
  );
}

function markdownLines(result: Diff): string[] {
  const settings = (): string[] =>
    markdownTable(
      ["Setting", "Old", "New"],
      result.settings.map((change) => [change.path, ...values(change)]),
    );
  const access = (changes: AccessChange[]): string[] =>
    markdownTable(
      ["Who", "What", "Old", "New", "Example"],
      changes.map((change) => [
        who(change),
        what(change),
        outcome(change.old),
        outcome(change.new),
        describeRequest(change.example),
      ]),
    );
  return sections(result, (title) => [`### ${title}`, ""], settings, access);
}

export async function diffCommand(oldPath: string, newPath: string, flags: DiffFlags): Promise<number> {
  if (oldPath === STDIN && newPath === STDIN)
    throw new CupsconfError("invalid-option", "Only one of the files can be standard input.");
  const options = await accessOptionsFor(newPath, flags);
  const own = await accessOptionsFor(oldPath, flags);
  // The old file often comes from a pipe or a temporary folder, so it is read as the new one is.
  const oldOptions = {
    ...own,
    kind: options.kind,
    cups: flags.oldCups ?? options.cups,
    cupsFiles: own.cupsFiles ?? options.cupsFiles,
  };
  const before = about(displayName(oldPath), () => loadModel(readConfig(oldPath), oldOptions));
  const after = about(displayName(newPath), () =>
    loadModel(readConfig(newPath), { ...options, cupsFiles: options.cupsFiles ?? own.cupsFiles }),
  );
  const result = diffModels([before, after], options);
  if (flags.format === "json") output(`${inertJson(result, 2)}\n`);
  else outputLines(flags.format === "text" ? textLines(result, options) : markdownLines(result));
  return (flags.failOn === "widening" ? result.widens : flags.failOn === "difference" && !isSameMeaning(result))
    ? 1
    : 0;
}
