// cat, tee, cp, mv, install, ln and rm, on the files of the deployed system.

import { baseName } from "../../config/catalog/file-names.js";
import { configKindOf, isBackupOfConfig, isCupsFolder, serverFileKindOf } from "../source/config-names.js";
import { ancestorFolders, folderOf, joinPath, pathBelow } from "../source/paths.js";
import type { FileLine } from "../target/file-lines.js";
import { FileVersion } from "../target/file-version.js";
import { endsWithPlaceholder, PLACEHOLDER_CLASS } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import { expandGlob, isGlob, matchesGlob } from "./globs.js";
import {
  absolutePath,
  type Invocation,
  inputOf,
  type ParsedArguments,
  parseArguments,
  unknownOutput,
} from "./invocation.js";
import { mayNameConfig } from "./other-programs.js";

/** The unknown start of a path, such as the "$ROOT/" of "$ROOT/conf". */
const UP_TO_LAST_PLACEHOLDER = new RegExp(`^.*${PLACEHOLDER_CLASS}/?`);
const FOLDER_OPTIONS = ["-t", "--target-directory"];
const OPTIONS_WITH_VALUE: Readonly<Record<string, readonly string[]>> = {
  install: ["-m", "--mode", "-o", "--owner", "-g", "--group"],
  rsync: ["-e", "--exclude", "--include", "--chown", "--chmod"],
};

export function cat(invocation: Invocation): readonly FileLine[] {
  const { options, operands } = parseArguments(invocation.args);
  return options.length > 0 ? unknownOutput(invocation) : inputOf(invocation, operands);
}

/** Writes or appends, as a redirection or tee does. */
export function writeOutput(
  target: TargetSystem,
  path: string,
  lines: readonly FileLine[],
  origin: number,
  appends: boolean,
): void {
  if (path.startsWith("/dev/")) return;
  if (!serverFileKindOf(path) && mayNameConfig(target, path))
    target.addGap(origin, { type: "unknown-argument", program: "the redirection" });
  if (appends) target.append(path, lines, origin);
  else target.write(path, lines, origin);
}

export function tee(invocation: Invocation): readonly FileLine[] {
  const { target, origin, workingFolder } = invocation;
  const { operands, has } = parseArguments(invocation.args);
  const lines = inputOf(invocation, []);
  for (const { text } of operands)
    writeOutput(target, absolutePath(workingFolder, text), lines, origin, has("-a", "--append"));
  return lines;
}

/** The files of a folder, by their paths inside it. Outside an image, the folder may be one of the repository. */
function filesInFolder(target: TargetSystem, folder: string): Map<string, FileVersion | undefined> {
  const real = target.realPath(folder);
  const written = target.filesBelow(folder);
  if (written.length > 0 || target.isImage || folder.startsWith("/"))
    return new Map(written.map((path) => [pathBelow(real, path) as string, target.find(path)]));
  const { sources, path: deploymentPath } = target.deployment;
  const knownPart = folder.replace(UP_TO_LAST_PLACEHOLDER, "");
  const candidates = ancestorFolders(deploymentPath).map((ancestor) => joinPath(ancestor, knownPart));
  const found = candidates.find((candidate) => sources.filesBelow(candidate).length > 0);
  if (found === undefined) return new Map();
  return new Map(
    sources.filesBelow(found).map((path) => [pathBelow(found, path) as string, target.repositoryFile(path)]),
  );
}

function copyFile({ target, origin }: Invocation, from: string, to: string, known: FileVersion | undefined): void {
  if (!serverFileKindOf(to) && mayNameConfig(target, to))
    target.addGap(origin, { type: "unknown-argument", program: "cp" });
  // Restoring a backup that was made before these steps brings back the file that they started from.
  if (!known && isBackupOfConfig(from)) return;
  target.replace(to, known ?? new FileVersion(() => target.unknownLines(from, origin)), origin);
  if (!configKindOf(to)) return;
  // Of a config and its copy, the one in CUPS's folder is the server, and the other a backup or a draft.
  const intermediate = isCupsFolder(folderOf(to)) ? from : to;
  if (target.realPath(from) !== target.realPath(to)) target.intermediateFiles.add(target.realPath(intermediate));
}

/** Copies the entries of a folder that match a pattern. Where none is known, a config among them cannot be ruled out. */
function copyEntries(invocation: Invocation, folder: string, pattern: string, to: string): void {
  const { target, origin } = invocation;
  const files = [...filesInFolder(target, folder)].filter(([path]) => matchesGlob(pattern, path.split("/")[0] ?? ""));
  for (const [path, version] of files) copyFile(invocation, joinPath(folder, path), joinPath(to, path), version);
  const mayBringConfig = isCupsFolder(to) && matchesGlob(pattern, "cupsd.conf");
  if (files.length === 0 && mayBringConfig) target.addGap(origin, { type: "unknown-content" });
}

function isFolder(target: TargetSystem, path: string): boolean {
  return isCupsFolder(path) || ["/", "/etc", "/tmp"].includes(path) || target.filesBelow(path).length > 0;
}

function removeFiles({ target, origin }: Invocation, path: string): void {
  if (target.links.delete(path)) return;
  const isKnownFile = target.files.has(path) || configKindOf(path) !== undefined;
  for (const file of isKnownFile ? [path] : target.filesBelow(path)) target.write(file, [], origin);
}

/** The sources of cp, mv, install or ln as they are written, and their destination. */
interface CopyPaths extends Pick<ParsedArguments, "has"> {
  sources: string[];
  destination: string;
  isIntoFolder: boolean;
}

function readPaths({ target, name, args, workingFolder }: Invocation): CopyPaths {
  const parsed = parseArguments(args, [...FOLDER_OPTIONS, "-S", ...(OPTIONS_WITH_VALUE[name] ?? [])]);
  const words = parsed.operands.map(({ text }) => text);
  const folderOption = parsed.options.find((option) => FOLDER_OPTIONS.includes(option.name))?.value?.text;
  const written = folderOption ?? words.pop() ?? "";
  const destination = absolutePath(workingFolder, written);
  const isNamedFolder = folderOption !== undefined || /\/\.?$|^\.$/.test(written) || words.length > 1;
  const isIntoFolder = !parsed.has("-T") && (isNamedFolder || isFolder(target, destination));
  return { sources: words, destination, isIntoFolder, has: parsed.has };
}

/** cp, mv, install and rsync. */
export function copy(invocation: Invocation): readonly FileLine[] {
  const { target, name, workingFolder, origin } = invocation;
  const { sources, destination, isIntoFolder, has } = readPaths(invocation);
  if (name === "install" && has("-d", "--directory")) return [];
  const takesFolders = name === "mv" || has("-r", "-R", "-a", "--recursive", "--archive");
  const keepsExisting = name === "rsync" ? has("--ignore-existing") : has("-n", "--no-clobber");
  const copySource = (written: string): void => {
    const from = absolutePath(workingFolder, written);
    const to = isIntoFolder ? joinPath(destination, baseName(from)) : destination;
    const isContentOnly = /(?:^|\/)\.$/.test(written) || (name === "rsync" && written.endsWith("/"));
    const file = isContentOnly || isGlob(from) ? undefined : target.find(from);
    if (isContentOnly) copyEntries(invocation, from, "*", destination);
    else if (isGlob(baseName(from))) copyEntries(invocation, folderOf(from), baseName(from), destination);
    else if (takesFolders && !file && !serverFileKindOf(to)) copyEntries(invocation, from, "*", to);
    else if (isIntoFolder && isCupsFolder(destination) && endsWithPlaceholder(baseName(from)))
      target.addGap(origin, { type: "unknown-argument", program: name });
    else if (file || serverFileKindOf(to) || mayNameConfig(target, to)) copyFile(invocation, from, to, file);
    if (name === "mv") removeFiles(invocation, from);
  };
  // Whether the file is there already depends on the volume that is mounted.
  const conditions = keepsExisting ? [{ code: `${destination} is empty`, holds: true }] : [];
  for (const source of sources) target.where(conditions, () => copySource(source));
  return [];
}

export function ln(invocation: Invocation): readonly FileLine[] {
  const { target, origin } = invocation;
  const { sources, destination, isIntoFolder, has } = readPaths(invocation);
  for (const source of sources) {
    const replacesFolder = has("-n") || (isCupsFolder(destination) && !/\.conf$/.test(source));
    const link = isIntoFolder && !replacesFolder ? joinPath(destination, baseName(source)) : destination;
    const pointsTo = absolutePath(folderOf(link), source);
    const config = isCupsFolder(link) ? joinPath(pointsTo, "cupsd.conf") : pointsTo;
    const affectsServer = isCupsFolder(link) || configKindOf(link) !== undefined;
    const isWritten = target.files.has(target.realPath(config)) || isCupsFolder(folderOf(config));
    const inRepository = isWritten || isCupsFolder(link) ? undefined : target.find(source);
    if (inRepository) target.replace(link, inRepository, origin);
    else if (affectsServer && !isWritten) target.addGap(origin, { type: "unknown-content" });
    else if (target.realPath(pointsTo) !== link) target.links.set(link, pointsTo);
  }
  return [];
}

export function rm(invocation: Invocation): readonly FileLine[] {
  const { target, workingFolder } = invocation;
  const paths = parseArguments(invocation.args).operands.map(({ text }) => absolutePath(workingFolder, text));
  for (const path of paths.flatMap((pattern) => expandGlob(target, pattern)))
    if (path !== "") removeFiles(invocation, path);
  return [];
}
