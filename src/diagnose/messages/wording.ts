// Fills the placeholders of a cause from the parts of a message. Those parts come from a log, so they are untrusted.

import { editArguments } from "../../advice/suggest/edit-text.js";
import { sentenceCase } from "../../util/english.js";
import { shellCommand, truncate } from "../../util/escape.js";
import type { CauseCommand, CommandAction, ConfigCommand, ManualEdit } from "./cause-command.js";
import type { Cause } from "./message.js";
import { CAUSES_BY_REASON } from "./reasons.js";
import type { MessageParts, Recognised } from "./recognise.js";

const PLACEHOLDER = /\{(\w+)\}/g;

const USUAL_CONF = "/etc/cups/cupsd.conf";

/** A word that is safe in a command: no flag, no space, and nothing that a shell or cupsd.conf reads as more than a name. */
const SAFE_WORD = /^[\w/:][\w@+:./-]{0,250}$/;

/** The commands that create an account, a password or a folder. They get a name from a log only if the config has it too. */
const CREATING_COMMAND = /^(?:useradd|groupadd|mkdir|passwd) /;

const SWITCH_FLAGS = { sharePrinters: "--share-printers", debugLogging: "--debug-logging" };

export function fillText(template: string, parts: MessageParts): string {
  const filled = template.replace(PLACEHOLDER, (_, name: string) =>
    parts[name] ? truncate(parts[name]) : `the ${name}`,
  );
  return filled.startsWith("the ") ? sentenceCase(filled) : filled;
}

export function hasPlaceholder(template: string): boolean {
  return template.search(PLACEHOLDER) >= 0;
}

function safePart(parts: MessageParts, name: string): string | undefined {
  const word = parts[name] ?? "";
  return SAFE_WORD.test(word) ? word : undefined;
}

/** The paths for {conf}, {files} and {file} that follow from `conf`, which the user gave and which is trusted. */
function trustedPaths({ file }: MessageParts, conf: string): MessageParts {
  // The user's own copy stands for the cupsd.conf that a message names.
  const isConf = file === undefined || (file.endsWith("/cupsd.conf") && conf !== USUAL_CONF);
  return { conf, files: conf.replace(/[^/]*$/, "cups-files.conf"), file: isConf ? conf : undefined };
}

function wordsOfCommand({ file, action }: ConfigCommand): string[] {
  const path = `{${file}}`;
  switch (action.kind) {
    case "edit":
      return [action.edit.action, path, ...editArguments(action.edit)];
    case "switch-on":
      return ["ctl", path, SWITCH_FLAGS[action.name]];
    case "migrate":
      return ["migrate", path, "--to", "installed"];
    case "inspect":
      return [action.name, path, ...action.flags];
  }
}

/** Spells a command for a shell. A part that the message lacks, or that is not safe, stands as its name in capitals. */
export function fillCommand(
  command: CauseCommand,
  parts: MessageParts,
  conf: string = USUAL_CONF,
  isInConfig: (name: string) => boolean = () => false,
): string {
  const template = typeof command === "string" ? command : ["cupsconf", ...wordsOfCommand(command)].join(" ");
  const paths = trustedPaths(parts, conf);
  return template.replace(PLACEHOLDER, (_, name: string) => {
    const path = paths[name];
    if (path !== undefined) return shellCommand([path]);
    const word = safePart(parts, name);
    const isUsable = word !== undefined && (!CREATING_COMMAND.test(template) || isInConfig(word));
    return isUsable ? word : name.toUpperCase();
  });
}

/** What a command does to the file `conf`. Of the commands about another file, only an edit has an action. */
export function fillAction(
  command: CauseCommand,
  parts: MessageParts,
  conf: string = USUAL_CONF,
): CommandAction | ManualEdit | undefined {
  if (typeof command === "string") return undefined;
  const { file, action } = command;
  const path = trustedPaths(parts, conf)[file] ?? safePart(parts, file);
  if (action.kind !== "edit") return path === conf ? action : undefined;
  const fill = (template: string): string =>
    template.replace(PLACEHOLDER, (_, name: string) => safePart(parts, name) ?? name.toUpperCase());
  const { value, location } = action.edit;
  const edit = { ...action.edit, value: fill(value), location: location && fill(location) };
  if (path !== conf) return { kind: "other-file-edit", edit, file: path ?? "that file" };
  const missing = [...value.matchAll(PLACEHOLDER)].map(([, name = ""]) => name).find((name) => !safePart(parts, name));
  return missing ? { kind: "incomplete-edit", edit, placeholder: missing.toUpperCase() } : { kind: "edit", edit };
}

/** The causes that fit the parts of a message. The one that the system's reason names, such as a full disk, comes first. */
export function causesOf({ message, parts }: Recognised): Cause[] {
  const applies = ({ when }: Cause): boolean => {
    if (!when) return true;
    const part = parts[when.part];
    return part === undefined ? !when.isRequired : when.matches.test(part);
  };
  const own = message.causes.filter(applies);
  const coversReason = own.some(({ when }) => when?.part === "reason");
  if (parts.reason === undefined || coversReason || message.kind === "harmless") return own;
  return [...CAUSES_BY_REASON.filter(applies), ...own];
}
