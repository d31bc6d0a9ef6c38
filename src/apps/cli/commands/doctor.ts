import type { Command } from "commander";
import { tableLines } from "../../../access/matrix/access-table/access-table-text.js";
import { examine } from "../../../node/doctor.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { output, outputLines, printMessage } from "../../../node/io/terminal.js";
import { reportOf } from "../../../node/lint-files.js";
import { withCommonFlags, withReportFlags } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { type ReportFlags, reachesFailLevel, reporterFor } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

async function doctorCommand(flags: CommonFlags & ReportFlags): Promise<number> {
  const settings = settingsFor(flags);
  const { cups, source, checked, failures, facts, administrators, access, unchecked } = await examine(settings);
  const reporter = await reporterFor(flags);
  const uncheckedLines = unchecked.map((what) => `Not checked: ${what}`);
  if (flags.format === "text") outputLines([`CUPS ${cups}, according to ${source}.`, ...facts, ""]);
  output(reporter.start());
  for (const file of checked) output(reporter.file(reportOf(file.name, file, settings.root)));
  output(reporter.end(failures, { access, administrators, unchecked }));
  for (const { message } of failures) printMessage(`cupsconf: ${message}`);
  if (flags.format === "text")
    outputLines([...(access ? ["", ...tableLines({ ...access, unchecked: [] }, "text")] : []), "", ...uncheckedLines]);
  else if (flags.format !== "json") printMessage(uncheckedLines.join("\n"));
  if (checked.some(({ result }) => reachesFailLevel(result, flags))) return 1;
  return failures.length > 0 ? 2 : 0;
}

export function defineDoctor(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "check the CUPS of this machine, or of an image, and change nothing",
    "",
    "--root ./image --format json",
    "--root <(docker save print-server)",
  );
  withCommonFlags(withReportFlags(command)).action(async (flags) => finish(await doctorCommand(flags)));
}
