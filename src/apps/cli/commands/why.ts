import type { Command } from "commander";
import { describeLoss, lostContentOfConfig, restoreCommand } from "../../../diagnose/machine/lost-content.js";
import { logLines, messageLines } from "../../../diagnose/why/answer-text.js";
import type { Evidence } from "../../../diagnose/why/evidence.js";
import { evidenceFrom, tallyOf, whyResultOf } from "../../../diagnose/why/why.js";
import type { Diagnostic } from "../../../lint/diagnostic.js";
import { examine, readConfigAfter } from "../../../node/doctor.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { displayName, STDIN } from "../../../node/io/read-file.js";
import { readLog } from "../../../node/io/read-log.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputLines } from "../../../node/io/terminal.js";
import { uniqueBy } from "../../../util/collections.js";
import { badOption } from "../../../util/error.js";
import { choiceOption, withCommonFlags, withMachineFlags } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

export interface WhyFlags extends CommonFlags {
  log?: string;
  conf?: string;
  format: "text" | "json";
}

async function evidenceFor(flags: WhyFlags): Promise<Evidence | undefined> {
  if ((flags.conf ?? flags.root) === undefined) return undefined;
  const settings = settingsFor(flags);
  const conf = flags.conf ?? settings.mainConfig();
  const options = settings.withLinksThatAreUp(await settings.optionsFor(conf));
  const { files } = settings.root;
  const lost = options.file.inner === undefined ? undefined : lostContentOfConfig(files, options.file.inner);
  const source = readConfigAfter(lost, options);
  const ofFile: Evidence = {
    ...withPathInErrors(displayName(conf), () => evidenceFrom(source, options)),
    conf,
    accounts: options.accounts,
    restoration: lost && {
      text: `${describeLoss(lost)} Restore it, and restart cupsd.`,
      command: restoreCommand(files, lost),
    },
  };
  if (flags.conf !== undefined) return ofFile;
  const { checked } = await examine(settings);
  const findingsOf = ({ name, result }: (typeof checked)[number]): Diagnostic[] =>
    result.diagnostics.map((one) => ({ file: name, ...one }));
  // doctor leaves out the findings that the user has suppressed, and those may still be a cause.
  const findings = uniqueBy(
    [...checked.filter(({ ofSnap }) => !ofSnap).flatMap(findingsOf), ...ofFile.findings],
    ({ rule, line, message }) => `${rule} ${line} ${message}`,
  );
  const otherFiles = new Map(
    checked.flatMap((file) => (file.ofSnap ? [[file.ofSnap, findingsOf(file)] as const] : [])),
  );
  // An archive cannot be edited, so the advised commands name the file's path on the machine that it came from.
  return {
    ...ofFile,
    findings,
    otherFiles,
    isExamined: true,
    conf: settings.root.isArchive ? settings.root.launch.config : conf,
  };
}

async function whyCommand(words: string[], flags: WhyFlags): Promise<number> {
  const hasMessage = words.length > 0;
  const hasLog = flags.log !== undefined;
  if (hasMessage === hasLog) throw badOption("Give either a message, in quotes, or a log with --log.");
  if (flags.log === STDIN && [flags.conf, flags.root].includes(STDIN))
    throw badOption("Standard input can be the log or the configuration, not both.");
  const evidence = await evidenceFor(flags);
  const tally = flags.log === undefined ? tallyOf(words.join(" ")) : await readLog(flags.log);
  const result = whyResultOf(tally, evidence, flags.cups && settingsFor(flags).release(flags.cups));
  if (flags.format === "json") outputJson(result);
  else outputLines(flags.log === undefined ? messageLines(result) : logLines(result));
  return result.answers.length > 0 ? 0 : 1;
}

export function defineWhy(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "say what an error message or a log means, and how to fix it",
    "'lpadmin: Forbidden'",
    "'Bad Request' --conf cupsd.conf",
    "--log /var/log/cups/error_log --root /",
  )
    .argument("[message...]", "a line of a log, a client's error, or a page's title")
    .option("--log <file>", "read a whole log, plain or packed with gzip or zstd; - for standard input")
    .option("--conf <file>", "check the causes against this cupsd.conf")
    .addOption(choiceOption("--format <format>", "how to print", ["text", "json"]));
  withCommonFlags(withMachineFlags(command)).action(async (words, flags) => finish(await whyCommand(words, flags)));
}
