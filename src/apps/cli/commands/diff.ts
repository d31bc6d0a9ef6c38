import type { Command } from "commander";
import { compareModels, type Diff, isSameMeaning } from "../../../access/diff/diff.js";
import type { Pair } from "../../../access/diff/pair.js";
import { loadModel } from "../../../config/model/load/load.js";
import { kindOf } from "../../../config/model/load/read-options.js";
import type { Model } from "../../../config/model/model.js";
import { readWhole } from "../../../node/io/find/holders.js";
import { readForComparison } from "../../../node/io/memory.js";
import { displayName, STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputLines, printMessage } from "../../../node/io/terminal.js";
import { badOption } from "../../../util/error.js";
import { annotations } from "../diff/annotations.js";
import { markdownLines, shownOf, textLines } from "../diff/comparison-text.js";
import type { DiffFlags } from "../diff/diff-flags.js";
import { diffSince } from "../diff/since.js";
import { choiceOption, parseReleaseFlag, withCommonFlags, withMachineFlags } from "../flags.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

async function diffCommand(paths: readonly string[], flags: DiffFlags): Promise<number> {
  if (flags.since !== undefined) return diffSince(flags.since, paths, settingsFor(flags), flags);
  const [oldPath, newPath] = paths;
  if (oldPath === undefined || newPath === undefined || paths.length > 2)
    throw badOption("Give the old file and the new one, or --since and a git ref.");
  if (oldPath === STDIN && newPath === STDIN) throw badOption("Only one of the files can be standard input.");
  const settings = settingsFor(flags);
  const [oldFile, newFile] = [await settings.optionsFor(oldPath), await settings.optionsFor(newPath)];
  const oldCups = flags.oldCups && settings.release(flags.oldCups);
  const [oldBytes, newBytes] = readForComparison(oldFile, newFile);
  const { source: oldSource, options: own } = await readWhole(oldBytes, oldFile);
  const { source: newSource, options } = await readWhole(newBytes, newFile);
  // The old file often comes from a pipe or a temporary folder, so it is read as the new one is.
  const kind = kindOf(own) === kindOf(options) ? own.kind : kindOf(options);
  // Both are on one machine: that of the new file, as far as it is known.
  const machine = {
    start: options.start ?? own.start,
    serverName: options.serverName ?? own.serverName,
    printers: options.printers ?? own.printers,
    classes: options.classes ?? own.classes,
  };
  const modelsOn = (cups: string | undefined): Pair<Model> => {
    const oldOptions = {
      ...own,
      ...machine,
      kind,
      cups: oldCups ?? cups,
      cupsFiles: own.cupsFiles ?? options.cupsFiles,
    };
    const newOptions = { ...options, ...machine, cups, cupsFiles: options.cupsFiles ?? own.cupsFiles };
    const before = withPathInErrors(displayName(oldPath), () => loadModel(oldSource, oldOptions));
    return [before, withPathInErrors(displayName(newPath), () => loadModel(newSource, newOptions))];
  };
  const models = modelsOn(options.cups);
  const report = compareModels(models);
  const result = report.diff;
  const shown = shownOf(report, flags.allRequests);
  if (flags.format === "json") outputJson(result);
  else if (flags.format === "github") outputLines(annotations(newPath, models, report));
  else outputLines(flags.format === "text" ? textLines(shown, options) : markdownLines(shown));
  if (flags.format === "text") for (const what of result.unchecked) printMessage(`Not checked: ${what}`);
  const gist = (one: Diff): string => `${one.widens} ${isSameMeaning(one)} ${one.accepted.new}`;
  remarkOnRelease(
    options,
    oldSource.length + newSource.length,
    (cups) => gist(compareModels(modelsOn(cups)).diff),
    gist(result),
  );
  const failed = { widening: result.widens, difference: !isSameMeaning(result), never: false };
  return failed[flags.failOn] ? 1 : 0;
}

export function defineDiff(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "compare what two files mean, or every config with a git ref",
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
    .option("--all-requests", "also list the requests that a sentence about tasks covers")
    .option("--old-cups <release>", "the release for the old file, if it differs", parseReleaseFlag);
  withCommonFlags(withMachineFlags(command)).action(async (paths, flags) => finish(await diffCommand(paths, flags)));
}
