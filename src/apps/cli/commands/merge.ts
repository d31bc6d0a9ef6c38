import type { Command } from "commander";
import { fragmentsAt } from "../../../node/io/find/fragments.js";
import { isInSameFolder } from "../../../node/io/paths.js";
import { displayName, readBytes, readConfig, STDIN } from "../../../node/io/read-file.js";
import { printMessage } from "../../../node/io/terminal.js";
import type { UntypedEditor } from "../../../rewrite/editor/untyped-editor.js";
import { mergeEdit } from "../../../rewrite/merge/merge.js";
import { joinList } from "../../../util/english.js";
import { badOption } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { withCommonFlags, withWidenFlag, withWriteFlags } from "../flags.js";
import { describeUsage, type Finish } from "../usage.js";
import { type EditFlags, editAndReport } from "./edit.js";

async function mergeCommand(path: string, given: string[], flags: EditFlags & { base?: string }): Promise<number> {
  if ([path, flags.base, ...given].filter((one) => one === STDIN).length > 1)
    throw badOption("Standard input can be only one of the files.");
  const sources = fragmentsAt(given, [path, flags.base ?? path]).map((name) => ({ name, source: readBytes(name) }));
  if (sources.length === 0)
    printMessage(`There is no .conf, .json or .jsonc file in ${joinList(given.map(escapeControls), "or")}.`);
  const base = flags.base === undefined ? undefined : { name: displayName(flags.base), source: readConfig(flags.base) };
  const fragments = sources.map(({ name, source }) => ({ name: displayName(name), source }));
  const merge = (editor: UntypedEditor): void => editor.make(mergeEdit(fragments, flags.force), { force: flags.force });
  const isAmongFragments = sources.some(({ name }) => isInSameFolder(name, path));
  return editAndReport(path, merge, { ...flags, base, isAmongFragments });
}

export function defineMerge(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "merge fragments into a file, as a conf.d would",
    "cupsd.conf conf.d",
    "cupsd.conf kiosk.conf jobs.json --dry-run",
    "/etc/cups/cupsd.conf /etc/cups/conf.d --base /usr/share/cups/cupsd.conf.default",
  )
    .argument("<file>")
    .argument("<fragments...>", "pieces of a config or of its JSON, or folders of them; a later one wins")
    .option("--base <file>", "start from this file, so that a deleted fragment leaves no trace")
    .option("--force", "continue although cupsd would refuse or misread a line");
  withCommonFlags(withWidenFlag(withWriteFlags(command))).action(async (file, fragments, flags) =>
    finish(await mergeCommand(file, fragments, flags)),
  );
}
