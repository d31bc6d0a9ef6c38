// Which paths on a deployed system, and which words in a text, name the files that make up a server.

import type { FileKind } from "../../config/catalog/facts.js";
import { baseName, hasCupsdName, kindOfFileName } from "../../config/catalog/file-names.js";
import { folderOf } from "./paths.js";

/** The files of a server: the two that cupsd is configured with, and the two that hold its queues. */
export type ServerFileKind = FileKind | "printers.conf" | "classes.conf";

export const CUPS_FOLDER = "/etc/cups";

/** tmpfiles.d, supervisor and their like name a file after the service that it is for. */
function isAnotherProgramsFile(path: string): boolean {
  return /(?:\.d|\/init|\/supervisor\w*)\/cupsd\.conf$/.test(path) && !/\/cups\//.test(path);
}

/** Undefined for a path that is no cupsd.conf or cups-files.conf, a backup of one included. */
export function configKindOf(path: string): FileKind | undefined {
  const name = baseName(path.trim());
  const isConfig = hasCupsdName(name) && /^\S+\.conf$/.test(name) && !isAnotherProgramsFile(path);
  return isConfig ? kindOfFileName(name) : undefined;
}

/** True if a folder is one in which a package of CUPS keeps its configuration, under any prefix. */
export function isCupsFolder(folder: string): boolean {
  return /(?:^|[^\w.-])etc\/cups$/.test(folder);
}

export function serverFileKindOf(path: string): ServerFileKind | undefined {
  const name = baseName(path);
  const holdsQueues = name === "printers.conf" || name === "classes.conf";
  return holdsQueues && isCupsFolder(folderOf(path)) ? name : configKindOf(path);
}

const BACKUP_NAME =
  /(?<![a-z])(?:cupsd|cups-files)\.conf[._~-](?:O\b|N\b|bak|back|orig|old|save|dist|dpkg|rpm|pre|$|\d|\W)/;

/** True for a backup such as cupsd.conf.bak, and for the cupsd.conf.O that cupsd itself writes. */
export function isBackupOfConfig(path: string): boolean {
  return BACKUP_NAME.test(path);
}

/** True for a path such as cupsd.conf.new or cupsd.conf~, which cupsd does not read. */
export function hasSuffixAfterConf(path: string): boolean {
  return /\.conf[._~-]/.test(path);
}

/** A path or a file name of a config, with whatever is attached to it in front, up to a space or a quote. */
const CONFIG_MENTION = /[^\s"'`=:,;()<>[\]|]{0,300}(?<![a-z])(?:cupsd|cups-files)\.conf(?![\w~-]|\.[\w$%({])/g;

/** The paths of configs that a text names. A backup or a template, such as cupsd.conf.j2, is not one. */
export function configPathsIn(text: string): string[] {
  if (!/cups(?:d|-files)\.conf/.test(text)) return [];
  return (text.match(CONFIG_MENTION) ?? []).filter((path) => !isAnotherProgramsFile(path));
}

export function mentionsConfig(text: string): boolean {
  return configPathsIn(text).length > 0;
}

export function mentionsCupsctl(text: string): boolean {
  return /(?<![\w-])cupsctl(?![\w-]|\.\w)/.test(text);
}
