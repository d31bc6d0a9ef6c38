import type { Command } from "commander";
import { verdictSubject } from "../../../config/catalog/releases/releases.js";
import { loadModelUnchecked } from "../../../config/model/load/load.js";
import { isAccepted } from "../../../config/model/model.js";
import { describeLineNumber } from "../../../config/model/statements.js";
import { reloadCommand } from "../../../diagnose/machine/launch.js";
import type { CommonFlags, Settings } from "../../../node/io/find/settings.js";
import { displayName, isFile, readBytes, STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { printMessage } from "../../../node/io/terminal.js";
import { type RunFlags, runEdits } from "../../../node/run-edits.js";
import { SWITCH_KEYS, type Switches } from "../../../rewrite/editor/switches/switches.js";
import type { UntypedEditor } from "../../../rewrite/editor/untyped-editor.js";
import { badOption } from "../../../util/error.js";
import { LIMITS } from "../../../util/limits.js";
import { decode } from "../../../util/source.js";
import { reportChanges, type WriteFlags, writesNothing } from "../deliver.js";
import { readEditList } from "../edit-list.js";
import { makeEdit, makeSettings, type ScopeFlags } from "../edit-words.js";
import {
  editArguments,
  withCommonFlags,
  withEditFlags,
  withSwitchFlags,
  withWidenFlag,
  withWriteFlags,
} from "../flags.js";
import { fileOrOwn } from "../own-file.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { type Define, describeUsage, type Finish, OWN_FILE } from "../usage.js";
import { listSwitches } from "./get.js";

export type EditFlags = CommonFlags & WriteFlags & ScopeFlags;

export async function editAndReport(
  path: string,
  makeEdits: (editor: UntypedEditor) => void,
  flags: EditFlags & Pick<RunFlags, "base" | "isAmongFragments">,
  settings: Settings = settingsFor(flags),
): Promise<number> {
  const outcome = await runEdits(path, makeEdits, { ...flags, dryRun: writesNothing(flags) }, settings);
  const exitCode = reportChanges(path, outcome, flags);
  for (const note of outcome.notes) printMessage(note);
  const { options, changes, content, model } = outcome;
  const fatal = model.cupsdErrors.find((error) => error.fatal);
  const cause = fatal?.statement ? `, because of ${describeLineNumber(fatal.statement)}` : "";
  if (fatal)
    printMessage(`${verdictSubject(model.release)} does not start with this file${cause}. cupsconf lint says why.`);
  const { isOwn, inner = "" } = options.file;
  const isWritten = changes.length > 0 && !writesNothing(flags) && path !== STDIN;
  const launch = isWritten && isOwn ? settings.root.launch : undefined;
  if (launch?.running && !fatal && [launch.config, launch.cupsFiles].includes(inner))
    printMessage(`cupsd is running, and has not read this yet. To apply it: ${reloadCommand(launch)}`);
  for (const { before = new Uint8Array() } of changes) {
    const starts = (source: Uint8Array, cups: string | undefined): boolean =>
      isAccepted(loadModelUnchecked(decode(source), { ...options, cups }));
    const stopsStarting = (cups: string | undefined): boolean => !starts(content, cups) && starts(before, cups);
    // Without a fatal error, the answer for the assumed release is known already.
    const assumedResult = fatal ? undefined : String(false);
    remarkOnRelease(options, content.length, (cups) => String(stopsStarting(cups)), assumedResult);
  }
  return exitCode;
}

async function applyCommand(path: string, list: string, flags: EditFlags): Promise<number> {
  if (path === STDIN && list === STDIN) throw badOption("Standard input can be the file or the edits, not both.");
  const source = readBytes(list, LIMITS.bytes);
  const edits = withPathInErrors(displayName(list), () => readEditList(source));
  if (edits.length === 0) printMessage(`${displayName(list)} has no edits.`);
  const makeAll = (editor: UntypedEditor): void => {
    for (const { line, make } of edits) editor.withLabel(`line ${line}`, () => make(editor, flags.force));
  };
  return editAndReport(path, (editor) => withPathInErrors(displayName(list), () => editor.together(makeAll)), flags);
}

async function ctlCommand(
  file: string | undefined,
  given: string[],
  flags: EditFlags & Partial<Switches>,
): Promise<number> {
  const settings = settingsFor(flags);
  const { path, rest } = fileOrOwn(file, settings, (word) => /^\w+=/.test(word) && !isFile(word));
  const words = [...rest, ...given];
  if (words.length === 0 && SWITCH_KEYS.every((key) => flags[key] === undefined)) return listSwitches(path, flags);
  const makeAll = (editor: UntypedEditor): void => makeSettings(editor, words, flags);
  return editAndReport(
    path,
    (editor) => withPathInErrors(displayName(path), () => editor.together(makeAll)),
    flags,
    settings,
  );
}

function defineEdit(action: "set" | "add" | "unset", description: string, ...examples: string[]): Define {
  return (command, finish) => {
    describeUsage(command, description, ...examples).arguments(`<file> ${editArguments(action)}`);
    withCommonFlags(withWidenFlag(withWriteFlags(withEditFlags(command, action))));
    command.action(async (file, name, values, flags) => {
      const make = (editor: UntypedEditor): void => makeEdit(editor, action, name, values, flags);
      finish(await editAndReport(file, (editor) => withPathInErrors(displayName(file), () => make(editor)), flags));
    });
  };
}

export const defineSet: Define = defineEdit(
  "set",
  "set a value, or a whole list",
  "cupsd.conf LogLevel debug",
  "cupsd.conf AuthType Default --task print",
  "cupsd.conf Require user @SYSTEM --limit Cancel-Job",
  "cupsd.conf Require user '@Print Admins' --task administer",
  "cups-files.conf FatalErrors -- all -listen",
);

export const defineAdd: Define = defineEdit(
  "add",
  "add to a list",
  "cupsd.conf Allow @LOCAL --location /",
  "cupsd.conf ServerAlias print.example.com --dry-run",
);

export const defineUnset: Define = defineEdit(
  "unset",
  "remove a value, a directive or a block",
  "cupsd.conf MaxJobs",
  "cupsd.conf Allow 10.0.0.0/8 --location /",
  "cupsd.conf --policy kerberos",
);

export function defineApply(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "make a list of edits, all or none",
    "cupsd.conf office.edits",
    "cupsd.conf - --dry-run < office.edits",
  )
    .argument("<file>")
    .argument("<edits>", "a file with one set, add, unset or ctl a line, quoted as in a shell")
    .option("--force", "as --force on every line");
  withCommonFlags(withWidenFlag(withWriteFlags(command))).action(async (file, list, flags) =>
    finish(await applyCommand(file, list, flags)),
  );
}

export function defineCtl(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "set or print the switches of cupsctl, with no server running",
    "cupsd.conf",
    "cupsd.conf --share-printers --remote-admin",
    "cupsd.conf --no-remote-any MaxJobs=100",
  )
    .argument("[file]", OWN_FILE)
    .argument("[settings...]", "NAME=VALUE");
  withCommonFlags(withWidenFlag(withWriteFlags(withSwitchFlags(command)))).action(async (file, words, flags) =>
    finish(await ctlCommand(file, words, flags)),
  );
}
