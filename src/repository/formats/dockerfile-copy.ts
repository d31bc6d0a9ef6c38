// COPY and ADD: puts files of the repository, of another stage or of a here-document into an image.

import type { Copy } from "dockerfile-ast";
import { baseName } from "../../config/catalog/file-names.js";
import { entriesMatching, isGlob } from "../programs/globs.js";
import { configKindOf, isCupsFolder, serverFileKindOf } from "../source/config-names.js";
import { MappedText } from "../source/mapped-text.js";
import { ancestorFolders, folderOf, joinPath, pathBelow } from "../source/paths.js";
import { FileVersion } from "../target/file-version.js";
import { containsPlaceholder } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import { type BuildStage, findStage } from "./build-stage.js";
import { type DockerfileSource, jsonWords } from "./dockerfile-source.js";

interface CopiedFile {
  path: string;
  /** Set where the source is a folder, whose content Docker copies: the file's path within that folder. */
  pathInFolder?: string | undefined;
  version: FileVersion;
}

/** The files among `paths` that a source names, by itself, by a glob or by a folder around them. */
function filesNamed(source: string, paths: readonly string[], versionOf: (path: string) => FileVersion): CopiedFile[] {
  const entries = isGlob(baseName(source)) ? entriesMatching(source, paths) : [source];
  const files: CopiedFile[] = [];
  for (const entry of entries) {
    for (const path of paths) {
      const pathInFolder = pathBelow(entry, path);
      if (path === entry || pathInFolder !== undefined) files.push({ path, pathInFolder, version: versionOf(path) });
    }
  }
  return files;
}

/** The context of a build is the Dockerfile's folder or one around it, whichever has the source. */
function filesOfContext(target: TargetSystem, source: string): CopiedFile[] {
  const { sources, path: dockerfilePath } = target.deployment;
  const versionOf = (path: string): FileVersion => target.repositoryFile(path);
  for (const context of ancestorFolders(dockerfilePath)) {
    const files = filesNamed(joinPath(context, source.replace(/^\/+/, "")), sources.tree.paths, versionOf);
    if (files.length > 0) return files;
  }
  const isLocalConfig = configKindOf(source) && !source.includes("://");
  const path = isLocalConfig ? sources.findNear(dockerfilePath, source) : undefined;
  return path === undefined ? [] : [{ path, version: versionOf(path) }];
}

/** A stage that is not in this Dockerfile is another image, of which no file is known. */
function filesOfStage(stage: BuildStage | undefined, source: string): CopiedFile[] {
  if (!stage) return [];
  const { target } = stage;
  const files = filesNamed(joinPath("/", source), target.filesBelow("/"), (path) => target.find(path) as FileVersion);
  for (const { path } of files) target.intermediateFiles.add(path);
  return files;
}

/** The source is a URL, an archive, a file of another image, or one that the repository does not have. */
function copyUnknown(target: TargetSystem, source: string, destination: string, origin: number): void {
  if (serverFileKindOf(destination)) {
    target.replace(destination, new FileVersion(() => target.unknownLines(source, origin)), origin);
    return;
  }
  const mayBeFolder = !/\.\w+$/.test(source) || /\.(?:tar|t?gz|xz|bz2)$/.test(source);
  const mayHoldConfigs = mayBeFolder && (containsPlaceholder(source) || /(?:^|\/)cups\/?$/.test(source));
  if (mayHoldConfigs && isCupsFolder(folderOf(destination))) target.addGap(origin, { type: "unknown-content" });
}

/** Docker fills in a here-document as the shell does, so the shell writes the file. */
function copyHereDocument(stage: BuildStage, opening: MappedText, body: MappedText, destination: string): void {
  const command = opening.wrap("cat ", ` >'${destination}'\n`);
  stage.environment.child(stage.dialect).runScript(MappedText.join([command, body]));
}

/** Applies a COPY or an ADD to `stage`. `stages` are those that --from may name. */
export function applyCopy(
  dockerfile: DockerfileSource,
  instruction: Copy,
  stage: BuildStage,
  stages: readonly BuildStage[],
): void {
  const { target, environment } = stage;
  const origin = dockerfile.originOf(instruction);
  const heredocs = instruction.getKeyword() === "COPY" ? instruction.getHeredocs() : [];
  const written = dockerfile.argumentsOf(instruction, heredocs);
  const words = jsonWords(written) ?? environment.expand(written.replace(/<<\S+/g, () => ""));
  const sources = words.slice(0, -1).map(({ text }) => text);
  const writtenDestination = words.at(-1)?.text ?? "";
  const destination = joinPath(environment.workingFolder, writtenDestination);
  const isWrittenAsFolder = /\/\.?$|^\.$/.test(writtenDestination);
  const isFolder = isWrittenAsFolder || isCupsFolder(destination) || target.filesBelow(destination).length > 0;
  const changesBefore = target.changeCount;

  for (const heredoc of heredocs) {
    const parts = dockerfile.partsOf(heredoc);
    const path = isFolder ? joinPath(destination, heredoc.getName()) : destination;
    if (parts) copyHereDocument(stage, parts.opening, parts.body, path);
  }

  const fromFlag = instruction.getFlags().find((flag) => flag.getName() === "from");
  const stageName = fromFlag?.getValue();
  for (const source of sources) {
    const files = stageName ? filesOfStage(findStage(stages, stageName), source) : filesOfContext(target, source);
    const isIntoFolder = isFolder || sources.length > 1 || isGlob(source);
    const destinationOf = (path: string): string =>
      isIntoFolder ? joinPath(destination, baseName(path)) : destination;
    for (const { path, pathInFolder, version } of files) {
      target.replace(pathInFolder ? joinPath(destination, pathInFolder) : destinationOf(path), version, origin);
    }
    if (files.length === 0) copyUnknown(target, source, destinationOf(source), origin);
  }
  if (target.changeCount > changesBefore) target.noteStep(written.text, []);
}
