import { lstatSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { isTemplateName } from "../syntax/template.js";
import { uniqueBy } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import { decode } from "../text/source.js";
import { plural, printable } from "../text/words.js";
import { readConfig, STDIN } from "./read-file.js";
import type { Settings } from "./settings.js";
import { tell } from "./terminal.js";

const OWN_NAME = /(?:cupsd|cups-files)[^/\\]*$|(?:^|[/\\])(?:cupsd|cups-files)[/\\][^/\\]+$/i;
const OTHER_CUPS_FILES = /^(?:client|printers|classes|subscriptions|snmp|cups-browsed|cups-pdf)\.conf/;
const ONLY_IN_CUPSD =
  /^[ \t]*(?:<Policy \w|(?:WebInterface|DefaultAuthType|Browsing|PageLogFormat)[ \t]|(?:Port|Listen)[ \t]+\S*(?:\b631\b|cups\.sock))/im;
const GLOB_OPTIONS = { dot: true, ignore: ["**/node_modules/**", "**/.git/**"], expandDirectories: false };

function isConfName(path: string): boolean {
  return /\.conf$/.test(isTemplateName(path) ? path.replace(/\.\w+$/, "") : path);
}

/** A .conf file of another name counts if it has a line that only cupsd.conf would. */
function isSchedulerConfig(path: string): boolean {
  if (OTHER_CUPS_FILES.test(basename(path))) return false;
  if (OWN_NAME.test(path)) return true;
  try {
    return ONLY_IN_CUPSD.test(decode(readConfig(path)).text);
  } catch {
    return false;
  }
}

async function inFolder(folder: string, named: boolean): Promise<string[]> {
  const { globSync } = await import("tinyglobby");
  const all = globSync(["**/*.conf", "**/*.conf.*"], { ...GLOB_OPTIONS, cwd: folder })
    .filter(isConfName)
    .sort()
    .map((path) => join(folder, path));
  const own = all.filter(isSchedulerConfig);
  if (named && own.length < all.length)
    tell(
      `Passed over ${plural(all.length - own.length, "other .conf file")} in ${folder}. Name a file to have it read anyway.`,
    );
  return own;
}

function kindOfPath(path: string): "folder" | "file" | "missing" {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return "missing";
    return (stats.isSymbolicLink() ? statSync(path) : stats).isDirectory() ? "folder" : "file";
  } catch {
    return "file";
  }
}

async function expand(path: string): Promise<string[]> {
  const kind = path === STDIN ? "file" : kindOfPath(path);
  if (kind === "folder") return inFolder(path, true);
  if (kind === "file" || !/[*?[{]/.test(path)) return [path];
  const { globSync } = await import("tinyglobby");
  const matches = globSync(path, { ...GLOB_OPTIONS, absolute: resolve(path) === path }).sort();
  // Reading it will then fail, and name the pattern.
  return matches.length > 0 ? matches : [path];
}

/** The files that the arguments stand for. Finding none is an error, so that a moved file cannot pass CI unseen. */
export async function discover(paths: readonly string[], settings: Settings): Promise<string[]> {
  const found = paths.length === 0 ? await inFolder(".", false) : (await Promise.all(paths.map(expand))).flat();
  const files: string[] = [];
  for (const path of uniqueBy(found, (one) => resolve(one))) if (!(await settings.isIgnored(path))) files.push(path);
  if (files.length > 0) return files;
  // A pre-commit hook may name only ignored files.
  const named = new Set(paths);
  if (found.length === 0 || !found.every((path) => named.has(path))) {
    const where = paths.length === 0 ? "below the current folder" : `in ${paths.map(printable).join(", ")}`;
    throw new CupsconfError(
      "io",
      `Found no cupsd.conf or cups-files.conf ${where}${found.length > 0 ? " that is not ignored" : ""}.`,
    );
  }
  tell("Every file is ignored by .cupsconfrc.json.");
  return files;
}
