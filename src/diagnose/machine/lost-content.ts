// Recognises a config that a full disk, a crash or a failed save has emptied or cut short, by comparing it with its backup.

import { baseName } from "../../config/catalog/file-names.js";
import { commandForMessage, escapeControls } from "../../util/escape.js";
import { BACKUP_ENDINGS } from "./folders.js";
import { pathToUse, type Root, textAt } from "./root.js";

export interface LostContent {
  state: "empty" | "cut short";
  path: string;
  /** The path of a whole file to restore it from. */
  backup: string;
}

const OPENING_TAG = /^<(?:Location|Policy|(?:Default)?Printer|(?:Default)?Class)\b/i;
const CLOSING_TAG = /^<\/(?:Location|Policy|(?:Default)?Printer|(?:Default)?Class)>/i;

/** The lines that count, without their indentation. After a power cut, NULs stand in place of what was not written. */
export function directivesOf(text: string | undefined): string[] {
  const lines = (text ?? "").replaceAll("\0", "").split("\n");
  return lines.map((line) => line.trim()).filter((line) => /^[^#]/.test(line));
}

function endsInsideBlock(lines: readonly string[]): boolean {
  return lines.findLastIndex((line) => OPENING_TAG.test(line)) > lines.findLastIndex((line) => CLOSING_TAG.test(line));
}

/** Distinguishes a file that breaks off from one whose last lines somebody removed, or whose last tag was forgotten. */
function breaksOff(text: string, own: readonly string[], backup: readonly string[]): boolean {
  const lostLines = backup.length - own.length;
  if (lostLines <= 0) return false;
  if (text.endsWith("\0")) return true;
  const isStartOfBackup = backup.join("\n").startsWith(own.join("\n"));
  if (endsInsideBlock(own)) return isStartOfBackup || lostLines > 1;
  const lastLine = text.slice(text.lastIndexOf("\n") + 1).trim();
  const isPartOfLine = !backup.includes(lastLine) && backup.some((line) => line.startsWith(lastLine));
  const endsInsideLine = lastLine !== "" && (isPartOfLine || lastLine.startsWith("#"));
  const lostMost = lostLines > own.length;
  return isStartOfBackup ? endsInsideLine || lostMost : endsInsideLine && lostMost;
}

function wholeBackupsOf(root: Root, paths: readonly string[]): { path: string; lines: string[] }[] {
  const backups = paths.map((path) => ({ path, lines: directivesOf(textAt(root, path)) }));
  return backups.filter(({ lines }) => lines.length > 0 && !endsInsideBlock(lines));
}

/** For cupsd.conf or cups-files.conf. An empty file may be restored from any backup, and last from the default file. */
export function lostContentOfConfig(root: Root, path: string): LostContent | undefined {
  const text = textAt(root, path);
  if (text === undefined) return undefined;
  const own = directivesOf(text);
  if (own.length > 0) {
    const [backup] = wholeBackupsOf(root, [`${path}.O`]);
    return backup && breaksOff(text, own, backup.lines) ? { state: "cut short", path, backup: backup.path } : undefined;
  }
  // cups-files.conf works with comments alone.
  if (path.endsWith("cups-files.conf") && text.includes("#")) return undefined;
  const [backup] = wholeBackupsOf(root, [...BACKUP_ENDINGS.map((ending) => path + ending), `${path}.default`]);
  return backup && { state: "empty", path, backup: backup.path };
}

/** For printers.conf or classes.conf. They shrink when a queue is deleted, but cupsd still writes a header and whole blocks. */
export function lostContentOfQueues(root: Root, path: string): LostContent | undefined {
  const text = textAt(root, path);
  const [backup] = wholeBackupsOf(root, [`${path}.O`]);
  if (text === undefined || !backup?.lines.some((line) => OPENING_TAG.test(line))) return undefined;
  if (text.replaceAll("\0", "").trim() === "") return { state: "empty", path, backup: backup.path };
  const own = directivesOf(text);
  const isCutShort = own.length < backup.lines.length && (endsInsideBlock(own) || !text.endsWith("\n"));
  return isCutShort ? { state: "cut short", path, backup: backup.path } : undefined;
}

export function describeLoss({ state, path, backup }: LostContent): string {
  const name = (file: string): string => escapeControls(baseName(file));
  return `${name(path)} is ${state}, as after a save that failed, and ${name(backup)} is whole.`;
}

export function restoreCommand(root: Root, { path, backup }: LostContent): string {
  return commandForMessage("cp", pathToUse(root, backup), pathToUse(root, path));
}
