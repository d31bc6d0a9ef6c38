import { lstatSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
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
import { getOrInsert, uniqueBy } from "../../../util/collections.js";
import { joinList, plural } from "../../../util/english.js";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { decode } from "../../../util/source.js";
import { GLOB_OPTIONS } from "../paths.js";
import { isFile, STDIN } from "../read-file.js";
import { type FolderListing, listFiles } from "./list-files.js";
import { isAnothers, isConfName, isTemplatePart } from "./own-files.js";
import { ConfigSearch } from "./search.js";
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

/** Whether a path exists, or a glob matches a file. */
export async function matchesAnything(place: string): Promise<boolean> {
  const [first = place] = await matchGlob(place);
  return kindOfPath(first) !== "missing";
}

export interface Discovery {
  files: string[];
  /** What was left out, for the user. */
  remarks: string[];
}

/** The files that the arguments of a command stand for. Paths are spelt as the user gave them. */
export interface PlaceContents {
  places: readonly string[];
  /** The files to read as configs: those that a search has found, and those that were named as such. */
  configs: string[];
  /** The other files that were named one by one, or by a glob. */
  named: string[];
  folders: { folder: string; listing: FolderListing }[];
  /** For each file and folder that an argument names, the number of that argument. */
  ranks: Map<string, number>;
  search: ConfigSearch;
  /** Whether the settings ignore one of the configs. */
  someIgnored: boolean;
  remarks: string[];
}

export type IsIgnored = (path: string) => Promise<boolean>;

async function isAnotherProgramsFile(path: string, settings: Settings): Promise<boolean> {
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
export async function withoutOthers(
  files: string[],
  sure: ReadonlySet<string>,
  settings: Settings,
): Promise<Discovery> {
  const hasOwn = sure.size > 0 || files.some(hasCupsdName);
  const others = new Set<string>();
  for (const path of files.length > 1 ? files : []) {
    if (!sure.has(path) && (hasOwn || describeOtherCupsFile(path)) && (await isAnotherProgramsFile(path, settings)))
      others.add(path);
  }
  if (others.size === 0 || others.size === files.length) return { files, remarks: [] };
  const names = joinList([...others].map(escapeControls), "and", 5);
  const remarks = [`Skipped ${names}: not cupsd's. Give --kind to read ${others.size > 1 ? "them" : "it"} anyway.`];
  return { files: files.filter((path) => !others.has(path)), remarks };
}

export async function fragmentRemarks(files: readonly string[], settings: Settings): Promise<string[]> {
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

function contentsOfArchive(settings: Settings): string[] {
  const { files, launch } = settings.root;
  return [settings.mainConfig(), ...(exists(files, launch.cupsFiles) ? [files.show(launch.cupsFiles)] : [])];
}

/** Lists the folders and expands the globs among the paths. With no path, it looks below the current folder. */
export async function searchPlaces(
  paths: readonly string[],
  settings: Settings,
  isIgnored: IsIgnored,
): Promise<PlaceContents> {
  const { root } = settings;
  const usual = root.image === undefined ? "." : root.files.show(parentOf(root.launch.config));
  const places = paths.length > 0 ? paths : [usual];
  const search = new ConfigSearch(root);
  const contents: PlaceContents = {
    places,
    configs: [],
    named: [],
    folders: [],
    ranks: new Map(),
    search,
    someIgnored: false,
    remarks: [],
  };
  if (paths.length === 0 && root.isArchive) return { ...contents, configs: contentsOfArchive(settings) };
  const found: string[] = [];
  for (const [rank, place] of places.entries()) {
    if (place === STDIN || kindOfPath(root.resolve(place).path) !== "folder") {
      const matches = await matchGlob(place);
      const confs = settings.flags.onlyConfigs ? search.among(matches) : matches.filter(isConfName);
      for (const path of matches) getOrInsert(contents.ranks, path, () => rank);
      for (const path of confs) found.push(path);
      for (const path of matches) if (!isConfName(path)) contents.named.push(path);
      continue;
    }
    // In an image, a link leads elsewhere than it seems to.
    const listing = listFiles(root.resolve(place).path, root.image === undefined);
    const confs = listing.files.filter(isConfName).map((name) => join(place, name));
    // A dangling link is left among the other files, where it is reported as not checked.
    const own = search.among(confs, place).filter((path) => isFile(root.resolve(path).path));
    contents.ranks.set(place, rank);
    contents.folders.push({ folder: place, listing });
    found.push(...own);
    const others = plural(confs.length - own.length, "other .conf file");
    if (confs.length > own.length && paths.length > 0)
      contents.remarks.push(
        `Skipped ${others} in ${place === "." ? "this folder" : place}. Name a file to read it anyway.`,
      );
  }
  const withoutIgnored = async (all: readonly string[]): Promise<string[]> => {
    const wanted: string[] = [];
    for (const path of uniqueBy(all, (one) => resolve(one))) {
      if (await isIgnored(path)) contents.someIgnored = true;
      else wanted.push(path);
    }
    return wanted;
  };
  return {
    ...contents,
    configs: await withoutIgnored(found),
    named: await withoutIgnored(contents.named),
    someIgnored: contents.someIgnored,
  };
}

/** What to do when the places have nothing to read. It gives the remarks, or throws. */
export function nothingToRead({ places, folders, someIgnored, remarks }: PlaceContents, settings: Settings): string[] {
  if (settings.flags.onlyConfigs) return remarks;
  // A pre-commit hook may name only ignored files.
  const namesFilesOnly = folders.length === 0 && places.every((place) => kindOfPath(place) !== "missing");
  if (someIgnored && namesFilesOnly) return ["Every file is ignored by .cupsconfrc.json."];
  throw new NothingFound(places, someIgnored, remarks);
}

/** The configs that a search of the folders has found, as against those that were named. */
export function foundBySearch({ configs, folders }: PlaceContents): Set<string> {
  const listed = new Set(
    folders.flatMap(({ folder, listing }) => listing.files.filter(isConfName).map((name) => join(folder, name))),
  );
  return new Set(configs.filter((path) => listed.has(path)));
}

/** Files come in the order of the arguments, and within a folder or a glob in that of their names. */
export function inOrderOfPlaces({ places, folders, ranks }: PlaceContents, paths: readonly string[]): string[] {
  const folderAround = (path: string): string | undefined =>
    folders.find(({ folder }) => resolve(path).startsWith(resolve(folder)))?.folder;
  const ranked = paths.map((path) => ({
    path,
    rank: ranks.get(path) ?? ranks.get(folderAround(path) ?? "") ?? places.length,
  }));
  return ranked.sort((a, b) => a.rank - b.rank || (a.path < b.path ? -1 : 1)).map(({ path }) => path);
}

/** The files that are a config themselves, for a command that rewrites them. */
export async function discover(paths: readonly string[], settings: Settings): Promise<Discovery> {
  const contents = await searchPlaces(paths, settings, (path) => settings.isIgnored(path));
  const files = inOrderOfPlaces(contents, [...contents.configs, ...(settings.flags.onlyConfigs ? [] : contents.named)]);
  if (files.length === 0) return { files, remarks: nothingToRead(contents, settings) };
  const own = await withoutOthers(files, foundBySearch(contents), settings);
  return { files: own.files, remarks: [...contents.remarks, ...own.remarks] };
}
