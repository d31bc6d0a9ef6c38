import type { Command } from "commander";
import { isSameMeaning } from "../../../access/diff/diff.js";
import type { Pair } from "../../../access/diff/pair.js";
import { isTemplate, kindOf } from "../../../config/model/load/read-options.js";
import type { FileSetup, Settings } from "../../../node/io/find/settings.js";
import { readForComparison } from "../../../node/io/memory.js";
import { displayName, STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputLines, printMessage } from "../../../node/io/terminal.js";
import type { WholeConfig } from "../../../node/one-server.js";
import { type ComparedText, compareTexts, type TextComparison } from "../../../repository/compare/compare-templates.js";
import { describeCauseOfGap } from "../../../repository/findings/gap-text.js";
import { badOption } from "../../../util/error.js";
import { decode } from "../../../util/source.js";
import { annotations } from "../diff/annotations.js";
import { markdownLines, shownOf, textLines } from "../diff/comparison-text.js";
import type { DiffFlags } from "../diff/diff-flags.js";
import { choiceOption, parseReleaseFlag, withCommonFlags, withMachineFlags } from "../flags.js";
import { readOneServer } from "../read-server.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

/**
 * The old file often comes from a pipe or a temporary folder, so it is read as the new one is. Both are on one
 * machine: that of the new file, as far as it is known. A deployment file keeps the release that it names.
 */
function sidesOf(
  old: WholeConfig,
  next: WholeConfig,
  cups: string | undefined,
  oldCups: string | undefined,
): Pair<ComparedText> {
  const either = <K extends keyof FileSetup>(key: K, first: WholeConfig, second: WholeConfig): FileSetup[K] =>
    first.options[key] ?? second.options[key];
  const optionsOf = (own: WholeConfig, other: WholeConfig): FileSetup => ({
    ...own.options,
    start: either("start", next, old),
    serverName: either("serverName", next, old),
    printers: either("printers", own.isDeployed ? own : next, own.isDeployed ? other : old),
    classes: either("classes", own.isDeployed ? own : next, own.isDeployed ? other : old),
    cupsFiles: either("cupsFiles", own, other),
  });
  const ownOldCups = old.isDeployed ? old.options.cups : undefined;
  const kind = kindOf(old.options) === kindOf(next.options) ? old.options.kind : kindOf(next.options);
  const template = isTemplate(old.options) || (isTemplate(next.options) && old.options.template !== false);
  return [
    { source: old.source, options: { ...optionsOf(old, next), kind, template, cups: oldCups ?? ownOldCups ?? cups } },
    { source: next.source, options: { ...optionsOf(next, old), cups: cups ?? ownOldCups } },
  ];
}

/** Whether the two files have steps that were not worked out, and that are not simply the same. */
function differInGaps(old: WholeConfig, next: WholeConfig): boolean {
  const keyOf = ({ gaps, source }: WholeConfig): string =>
    JSON.stringify([gaps.map(({ evidence }) => evidence), decode(source).text]);
  return old.gaps.length + next.gaps.length > 0 && keyOf(old) !== keyOf(next);
}

/** A key for comparing the results on two releases. */
function resultKey({ report: { diff } }: TextComparison): string {
  return JSON.stringify([diff.widens, isSameMeaning(diff), diff.accepted.new]);
}

async function diffFiles(oldPath: string, newPath: string, settings: Settings, flags: DiffFlags): Promise<number> {
  const oldFile = await settings.optionsFor(oldPath);
  const newFile = await settings.optionsFor(newPath);
  const oldCups = flags.oldCups && settings.release(flags.oldCups);
  const [oldBytes, newBytes] = readForComparison(oldFile, newFile);
  const old = await readOneServer(oldBytes, oldFile, settings, true);
  const next = await readOneServer(newBytes, newFile, settings, true);
  const compareOn = (cups: string | undefined): TextComparison =>
    compareTexts(sidesOf(old, next, cups, oldCups), (side, load) =>
      withPathInErrors(displayName(side === 0 ? oldPath : newPath), load),
    );
  const comparison = compareOn(next.options.cups);
  const { models, report, unjudged } = comparison;
  const shown = shownOf(report, flags.allRequests, comparison);
  if (flags.format === "json") outputJson(report.diff);
  else if (flags.format === "github") outputLines(annotations(newPath, models, report));
  else outputLines(flags.format === "text" ? textLines(shown, next.options) : markdownLines(shown));
  if (flags.format === "text") for (const what of report.diff.unchecked) printMessage(`Not checked: ${what}`);
  if (unjudged) printMessage(describeCauseOfGap(unjudged, false));
  const named = { cups: models[1].setup.options.cups };
  remarkOnRelease(
    named,
    old.source.length + next.source.length,
    (cups) => resultKey(compareOn(cups)),
    resultKey(comparison),
  );

  const isUnchecked = unjudged !== undefined || differInGaps(old, next);
  const failed = {
    widening: report.diff.widens || (isUnchecked && !flags.allowUnchecked),
    difference: !isSameMeaning(report.diff) || comparison.markupDiffers || isUnchecked,
    never: false,
  };
  return failed[flags.failOn] ? 1 : 0;
}

async function diffCommand(paths: readonly string[], flags: DiffFlags): Promise<number> {
  if (flags.since !== undefined) {
    const { diffSince } = await import("../diff/since.js");
    return diffSince(flags.since, paths, settingsFor(flags), flags);
  }
  const [oldPath, newPath] = paths;
  if (oldPath === undefined || newPath === undefined || paths.length > 2)
    throw badOption("Give the old file and the new one, or --since and a git ref.");
  if (oldPath === STDIN && newPath === STDIN) throw badOption("Only one of the files can be standard input.");
  return diffFiles(oldPath, newPath, settingsFor(flags), flags);
}

export function defineDiff(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "compare what two files mean, or every server of a repository with a git ref",
    "cupsd.conf.bak cupsd.conf",
    "--since origin/main --format markdown --fail-on widening",
  )
    .argument(
      "[files...]",
      "the old file and the new one; with --since, where to look (default: below the current folder)",
    )
    .option("--since <ref>", "compare each config with what it was where this branch left the git ref")
    .addOption(choiceOption("--format <format>", "how to print", ["text", "json", "markdown", "github"]))
    .addOption(choiceOption("--fail-on <what>", "what gives exit code 1", ["difference", "widening", "never"]))
    .option("--allow-unchecked", "with --fail-on widening, pass a change that could not be worked out")
    .option("--all-requests", "also list the requests that a sentence about tasks covers")
    .option("--old-cups <release>", "the release for the old file, if it differs", parseReleaseFlag);
  withCommonFlags(withMachineFlags(command)).action(async (paths, flags) => finish(await diffCommand(paths, flags)));
}
