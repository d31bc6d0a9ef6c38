// The commands of cupsconf that a cause advises, as data. The command line spells them out, and the page offers a button.

import type { Edit } from "../../edit/checked-edit.js";

export type CommandAction =
  | { kind: "edit"; edit: Edit }
  | { kind: "switch-on"; name: "sharePrinters" | "debugLogging" }
  | { kind: "migrate" }
  | { kind: "inspect"; name: "lint" | "access" | "explain"; flags: readonly string[] };

/** An edit that cannot be made as it stands: its value has a word in capitals to fill in, or it is for another file. */
export type ManualEdit =
  { kind: "incomplete-edit"; edit: Edit; placeholder: string } | { kind: "other-file-edit"; edit: Edit; file: string };

/** The placeholder of a command's file. conf: cupsd.conf. files: cups-files.conf. file: the one that the message names. */
type FilePlaceholder = "conf" | "files" | "file";

export interface ConfigCommand {
  file: FilePlaceholder;
  action: CommandAction;
}

/** A string is any other command, for a shell. */
export type CauseCommand = ConfigCommand | string;

type EditTarget = Pick<Edit, "location" | "policy"> & { file?: FilePlaceholder };

function editCommand(edit: Edit, { file = "conf", ...scope }: EditTarget = {}): ConfigCommand {
  return { file, action: { kind: "edit", edit: { ...edit, ...scope } } };
}

export function setCommand(name: string, value: string, target?: EditTarget): ConfigCommand {
  return editCommand({ action: "set", name, value }, target);
}

export function addCommand(name: string, value: string, target?: EditTarget): ConfigCommand {
  return editCommand({ action: "add", name, value }, target);
}

/** With no `value`, the whole directive is removed. */
export function unsetCommand(
  name: string,
  { value = "", ...target }: EditTarget & { value?: string } = {},
): ConfigCommand {
  return editCommand({ action: "unset", name, value }, target);
}

export function switchCommand(name: "sharePrinters" | "debugLogging"): ConfigCommand {
  return { file: "conf", action: { kind: "switch-on", name } };
}

export function lintCommand(file: FilePlaceholder, ...flags: string[]): ConfigCommand {
  return { file, action: { kind: "inspect", name: "lint", flags } };
}

export function explainCommand(...flags: string[]): ConfigCommand {
  return { file: "conf", action: { kind: "inspect", name: "explain", flags } };
}

export const ACCESS_COMMAND: ConfigCommand = { file: "conf", action: { kind: "inspect", name: "access", flags: [] } };

export const MIGRATE_COMMAND: ConfigCommand = { file: "file", action: { kind: "migrate" } };

export function editOfCommand(command: CauseCommand | undefined): Edit | undefined {
  return typeof command === "object" && command.action.kind === "edit" ? command.action.edit : undefined;
}
