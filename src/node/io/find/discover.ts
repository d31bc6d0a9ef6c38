import { lstatSync, statSync } from "node:fs";
import { resolve } from "node:path";
import {
  describeOtherCupsFile,
  hasCupsdName,
  isFragmentName,
  isInCupsdFolder,
} from "../../../config/catalog/file-names.js";
import { DEFAULT_RELEASE } from "../../../config/catalog/releases/releases.js";
import { looksUnrelatedToCups } from "../../../config/model/load/ownership.js";
import { isFragment } from "../../../config/model/load/read-options.js";
import { exists, parentOf } from "../../../diagnose/machine/root.js";
import { uniqueBy } from "../../../util/collections.js";
import { joinList, plural } from "../../../util/english.js";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { decode } from "../../../util/source.js";
import { GLOB_OPTIONS } from "../paths.js";
import { STDIN } from "../read-file.js";
import { isAnothers, isConfName, isTemplatePart } from "./own-files.js";
import { FileSearch, filesBelow } from "./search.js";
import type { Settings } from "./settings.js";

function kindOfPath(path: string): "folder" | "file" | "missing" {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) return "missing";
    return (stats.isSymbolicLink() ? statSync(path) : stats).isDirectory() ? "folder" : "file";
  } catch {
    return "file";
  }
}

async function matchGlob(path: string): Promise<string[]> {
  if (!/[*?[{]/.test(path) || kindOfPath(path) === "file") return [path];
  const { globSync } = await import("tinyglobby");
  const matches = globSync(path, { ...GLOB_OPTIONS, absolute: resolve(path) === path }).sort();
  // Reading it will then fail, and name the pattern.
  return matches.length > 0 ? matches : [path];
}

export interface Discovery {
  files: string[];
  /** What was left out, for the user. */
  remarks: string[];
}

async function isStranger(path: string, settings: Settings): Promise<boolean> {
  // Settings that cannot be read are reported with the file.
  const options = path === STDIN ? undefined : await settings.optionsFor(path, DEFAULT_RELEASE).catch(() => undefined);
  const source = options && settings.root.tryRead(path);
  if (!source) return false;
  const content = decode(source);
  const named = options.kind !== undefined || hasCupsdName(path) || isInCupsdFolder(path);
  return isAnothers(path, options, content) || (!named && looksUnrelatedToCups(content, options));
}

/**
 * A shell glob names other programs' files too. Beside a file that is ours by name they are passed over, and CUPS's
 * other files beside any. Otherwise each is reported, so that a wrong path cannot pass CI unseen.
 */
async function withoutOthers(files: string[], sure: ReadonlySet<string>, settings: Settings): Promise<Discovery> {
  const hasOwn = sure.size > 0 || files.some(hasCupsdName);
  const others = new Set<string>();
  for (const path of files.length > 1 ? files : []) {
    if (!sure.has(path) && (hasOwn || describeOtherCupsFile(path)) && (await isStranger(path, settings)))
      others.add(path);
  }
  if (others.size === 0 || others.size === files.length) return { files, remarks: [] };
  const names = joinList([...others].map(escapeControls), "and", 5);
  const remarks = [`Skipped ${names}: not cupsd's. Give --kind to read ${others.size > 1 ? "them" : "it"} anyway.`];
  return { files: files.filter((path) => !others.has(path)), remarks };
}

async function fragmentRemarks(files: readonly string[], settings: Settings): Promise<string[]> {
  let count = 0;
  for (const path of files.filter(
    (one) => isConfName(one) && (isFragmentName(resolve(one)) || isTemplatePart(resolve(one))),
  )) {
    const options = await settings.optionsFor(path, DEFAULT_RELEASE).catch(() => undefined);
    if (options && isFragment(options, decode(settings.root.tryRead(path) ?? "").text)) count++;
  }
  return count > 0
    ? [`Checked only the lines of ${plural(count, "fragment")}. Lint the merged file to check access.`]
    : [];
}

/** Finding no file is an error, so that a moved file cannot pass CI unseen. */
export class NothingFound extends CupsconfError {
  constructor(places: readonly string[], someIgnored: boolean, remarks: readonly string[]) {
    const where = places.join() === "." ? "below the current folder" : `in ${places.map(escapeControls).join(", ")}`;
    const failure = `Found no cupsd.conf or cups-files.conf ${where}${someIgnored ? " that is not ignored" : ""}.`;
    super("io", [failure, ...remarks].join("\n"));
  }
}

/** The files that the arguments stand for, `withHolders` also those that have a config inside. */
export async function discover(paths: readonly string[], settings: Settings, withHolders = false): Promise<Discovery> {
  const { root } = settings;
  const { onlyConfigs } = settings.flags;
  if (paths.length === 0 && root.isArchive) {
    const { files, launch } = root;
    const cupsFiles = exists(files, launch.cupsFiles) ? [files.show(launch.cupsFiles)] : [];
    return { files: [settings.mainConfig(), ...cupsFiles], remarks: [] };
  }
  const usual = root.image === undefined ? "." : root.files.show(parentOf(root.launch.config));
  const places = paths.length > 0 ? paths : [usual];
  const search = new FileSearch((path) => root.tryRead(path), withHolders);
  const found: string[] = [];
  const sure = new Set<string>();
  const remarks: string[] = [];
  for (const place of places) {
    const isFolder = place !== STDIN && kindOfPath(root.resolve(place).path) === "folder";
    const all = isFolder ? await filesBelow(place, root) : await matchGlob(place);
    const isSifted = isFolder || onlyConfigs;
    const own = await search.among(
      isSifted ? all : all.filter((path) => !isConfName(path)),
      isFolder ? place : undefined,
    );
    for (const path of own) sure.add(path);
    for (const path of isSifted ? own : all)
      if (sure.has(path) || !search.notChecked.hasSkipped(path)) found.push(path);
    const others = isFolder ? all.filter((path) => isConfName(path) && !sure.has(path)).length : 0;
    if (others > 0 && paths.length > 0)
      remarks.push(
        `Skipped ${plural(others, "other .conf file")} in ${place === "." ? "this folder" : place}. Name a file to read it anyway.`,
      );
  }
  remarks.unshift(...(await search.notChecked.remarks((path) => settings.isIgnored(path))));
  const wanted: string[] = [];
  for (const path of uniqueBy(found, (one) => resolve(one))) if (!(await settings.isIgnored(path))) wanted.push(path);
  if (wanted.length > 0) {
    const own = await withoutOthers(wanted, sure, settings);
    const ofFragments = withHolders ? await fragmentRemarks(own.files, settings) : [];
    return { files: own.files, remarks: [...remarks, ...ofFragments, ...own.remarks] };
  }
  if (onlyConfigs) return { files: [], remarks };
  // A pre-commit hook may name only ignored files.
  if (found.length > 0 && found.every((path) => paths.includes(path)))
    return { files: [], remarks: ["Every file is ignored by .cupsconfrc.json."] };
  throw new NothingFound(places, found.length > 0, remarks);
}
