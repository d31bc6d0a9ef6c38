import type { Command } from "commander";
import { describeRequest } from "../../access/index.js";
import type { AccessChange, Diff } from "../../diff/index.js";
import {
  compareModels,
  type DiffReport,
  describeActions,
  describeClearPasswords,
  describeClients,
  describeOutcome,
  describeSetting,
  isSameMeaning,
} from "../../diff/index.js";
import { about, type CommonFlags, displayName, outputLines, readForComparison, STDIN, tell } from "../../host/index.js";
import { kindOf, loadModel, type Machine } from "../../model/index.js";
import { badOption, markdown, markdownTable, paragraphs, shellCommand } from "../../text/index.js";
import { explainFlags } from "../explain-flags.js";
import { choice, release, withCommonFlags, withMachineFlags } from "../flags.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

export interface DiffFlags extends CommonFlags {
  format: "text" | "json" | "markdown";
  failOn: "difference" | "widening" | "never";
  oldCups?: string;
  allRequests?: boolean;
}

const TITLES = { gained: "Access gained", lost: "Access lost" } as const;
const LOOSENS = " (widens access)";
const SAME = "No difference in meaning.";

function refusals({ accepted }: Diff): string[] {
  return (["old", "new"] as const)
    .filter((side) => !accepted[side])
    .map((side) => `cupsd does not start with the ${side} file. The comparison ignores its bad lines.`);
}

/** What to print of a comparison. */
interface Shown extends DiffReport {
  access: AccessChange[];
}

function sections(
  { diff: result, brief, access: shown }: Shown,
  heading: (title: string) => string[],
  settings: () => string[],
  access: (changes: AccessChange[]) => string[],
  sentence: (text: string) => string,
): string[] {
  const hidden = result.access.length - shown.length;
  const parts = [
    refusals(result),
    [...brief.map(({ message }) => message), ...describeClearPasswords(result)].map(sentence),
    result.settings.length > 0 ? [...heading("Settings"), ...settings()] : [],
    ...(["gained", "lost"] as const).map((direction) => {
      const changes = shown.filter((change) => change.direction === direction);
      return changes.length > 0 ? [...heading(TITLES[direction]), ...access(changes)] : [];
    }),
    hidden > 0 ? ["--all-requests shows the requests behind the sentences at the top, with their lines."] : [],
    result.access.length > 0 || result.widens || result.clearPasswords
      ? []
      : [result.settings.length > 0 ? "Access is unchanged." : SAME],
  ];
  return paragraphs(parts);
}

function textLines(shown: Shown, machine: Machine): string[] {
  const result = shown.diff;
  const settings = (): string[] =>
    result.settings.map((change) => `  ${describeSetting(change)}${change.loosens ? LOOSENS : ""}`);
  const access = (changes: AccessChange[]): string[] =>
    changes.flatMap((change) => [
      `  ${change.direction === "gained" ? "+" : "-"} From ${describeClients(change)}: ${describeActions(change)}`,
      `      was ${describeOutcome(change.old)}, is ${describeOutcome(change.new)}`,
      `      example: ${shellCommand(explainFlags(change.example, { ...machine, ...result.assumed }))}`,
    ]);
  return sections(shown, (title) => [title], settings, access, String);
}

function markdownLines(shown: Shown): string[] {
  const result = shown.diff;
  const settings = (): string[] =>
    markdownTable(
      ["Setting", "Old", "New"],
      result.settings.map((change) => [
        change.path,
        change.old ?? "not set",
        (change.new ?? "not set") + (change.loosens ? LOOSENS : ""),
      ]),
    );
  const access = (changes: AccessChange[]): string[] =>
    markdownTable(
      ["Who", "What", "Old", "New", "Example"],
      changes.map((change) => [
        describeClients(change),
        describeActions(change),
        describeOutcome(change.old),
        describeOutcome(change.new),
        describeRequest(change.example),
      ]),
    );
  const limits = result.unchecked.flatMap((what) => ["", markdown(`Not checked: ${what}`)]);
  const bullet = (text: string): string => `- ${markdown(text)}`;
  return [...sections(shown, (title) => [`### ${title}`, ""], settings, access, bullet), ...limits];
}

async function diffCommand(oldPath: string, newPath: string, flags: DiffFlags): Promise<number> {
  if (oldPath === STDIN && newPath === STDIN) throw badOption("Only one of the files can be standard input.");
  const settings = settingsFor(flags);
  const options = await settings.optionsFor(newPath);
  const own = await settings.optionsFor(oldPath);
  const oldCups = flags.oldCups && settings.release(flags.oldCups);
  const [oldSource, newSource] = readForComparison(own, options);
  // The old file often comes from a pipe or a temporary folder, so it is read as the new one is.
  const kind = kindOf(own) === kindOf(options) ? own.kind : kindOf(options);
  // Both are on one machine: that of the new file, as far as it is known.
  const machine = {
    start: options.start ?? own.start,
    serverName: options.serverName ?? own.serverName,
    printers: options.printers ?? own.printers,
    classes: options.classes ?? own.classes,
  };
  const diffOn = (cups: string | undefined): DiffReport => {
    const oldOptions = {
      ...own,
      ...machine,
      kind,
      cups: oldCups ?? cups,
      cupsFiles: own.cupsFiles ?? options.cupsFiles,
    };
    const newOptions = { ...options, ...machine, cups, cupsFiles: options.cupsFiles ?? own.cupsFiles };
    const before = about(displayName(oldPath), () => loadModel(oldSource, oldOptions));
    return compareModels([before, about(displayName(newPath), () => loadModel(newSource, newOptions))]);
  };
  const report = diffOn(options.cups);
  const result = report.diff;
  const shown = { ...report, access: result.access.filter(({ told }) => flags.allRequests || !told) };
  if (flags.format === "json") outputJson(result);
  else outputLines(flags.format === "text" ? textLines(shown, options) : markdownLines(shown));
  if (flags.format === "text") for (const what of result.unchecked) tell(`Not checked: ${what}`);
  const gist = (one: Diff): string => `${one.widens} ${isSameMeaning(one)} ${one.accepted.new}`;
  remarkOnRelease(options, oldSource.length + newSource.length, (cups) => gist(diffOn(cups).diff), gist(result));
  const failed = { widening: result.widens, difference: !isSameMeaning(result), never: false };
  return failed[flags.failOn] ? 1 : 0;
}

export function defineDiff(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "compare what two files mean",
    "cupsd.conf.bak cupsd.conf",
    "<(git show main:cupsd.conf) cupsd.conf --format markdown --fail-on widening",
  )
    .arguments("<old> <new>")
    .addOption(choice("--format <format>", "how to print", ["text", "json", "markdown"]))
    .addOption(choice("--fail-on <what>", "what gives exit code 1", ["difference", "widening", "never"]))
    .option("--all-requests", "also list the requests that a sentence about tasks covers")
    .option("--old-cups <release>", "the release for the old file, if it differs", release);
  withCommonFlags(withMachineFlags(command)).action(async (before, after, flags) =>
    finish(await diffCommand(before, after, flags)),
  );
}
