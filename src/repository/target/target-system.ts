// The system that a deployment file sets up, in memory: an image, a host of a playbook, the machine of a script.
//
// Each format turns its steps into the few calls of this class. `echo Port 631 >>/etc/cups/cupsd.conf` is one `append`,
// to a file that starts as the release's default. This file has the system's files. The base class in step-runner.ts
// runs the steps and records what they did.
//
// An `origin` is a number that stands for a position in the repository (see SourceFiles). Here it is that of the step.

import { defaultLines } from "../../config/catalog/default-files/default-lines.js";
import type { FileKind } from "../../config/catalog/facts.js";
import { baseName } from "../../config/catalog/file-names.js";
import { findRelease, type Release } from "../../config/catalog/releases/releases.js";
import { CUPS_FOLDER, configKindOf, isCupsFolder, serverFileKindOf } from "../source/config-names.js";
import { MappedText } from "../source/mapped-text.js";
import { folderOf, pathBelow } from "../source/paths.js";
import type { Deployment } from "./deployment.js";
import { type FileLine, linesWhere, replaceWhere, splitLines, UNKNOWN_COMMENT, withConditions } from "./file-lines.js";
import { FileVersion } from "./file-version.js";
import { startsWithPlaceholder } from "./placeholders.js";
import { StepRunner } from "./step-runner.js";

const MAX_LINK_DEPTH = 16;
/** The origin of a default file's text, which stands nowhere in the repository. */
const NO_ORIGIN = -1;

export class TargetSystem extends StepRunner {
  files = new Map<string, FileVersion>();
  links = new Map<string, string>();
  /** The backups and drafts of a config that was copied to or from CUPS's folder. They are no servers themselves. */
  intermediateFiles = new Set<string>();
  /** Set where the one config is only a part of a file, such as a chart's extraConfig. */
  holdsFragment = false;
  /** The release that the deployment file itself names, by FROM or in an export. */
  declaredRelease: string | undefined;
  /** The files whose text a step holds itself, as a here-document does. */
  writtenPaths = new Set<string>();

  /** `isImage` is set for a container's image, which has only those files of the repository that are copied into it. */
  constructor(
    deployment: Deployment,
    readonly name: string,
    readonly isImage = false,
  ) {
    super(deployment);
  }

  /** The release that a flag, the settings or the deployment file names. Undefined if none does. */
  get releaseName(): string | undefined {
    return this.deployment.cups ?? this.declaredRelease ?? this.deployment.fallbackCups;
  }

  get release(): Release {
    return findRelease(this.releaseName);
  }

  /** A system that starts as this one is now, as a build stage does that is based on another. */
  copyAs(name: string): TargetSystem {
    const copy = new TargetSystem(this.deployment, name, this.isImage);
    copy.declaredRelease = this.declaredRelease;
    copy.files = new Map(this.files);
    copy.links = new Map(this.links);
    copy.writtenPaths = new Set(this.writtenPaths);
    copy.intermediateFiles = new Set(this.intermediateFiles);
    this.copyRecordsTo(copy);
    return copy;
  }

  /** The path with the symbolic links followed that earlier steps made. */
  realPath(path: string): string {
    let real = path;
    for (let count = 0; count < MAX_LINK_DEPTH; count++) {
      const link = [...this.links].find(([name]) => name === real || pathBelow(name, real) !== undefined);
      if (!link) break;
      real = link[1] + real.slice(link[0].length);
    }
    return real;
  }

  /** The cupsd.conf that cupsd runs with: the last one that a step changed in a folder of CUPS, or the usual one. */
  mainConfigPath(): string {
    const isMain = (path: string): boolean => baseName(path) === "cupsd.conf" && isCupsFolder(folderOf(path));
    return [...this.files.keys()].findLast(isMain) ?? `${CUPS_FOLDER}/cupsd.conf`;
  }

  /** The paths below a folder, the default files that the package installed there included. */
  filesBelow(folder: string): string[] {
    const packaged = ["cupsd.conf", "cups-files.conf"].map((name) => `${CUPS_FOLDER}/${name}`);
    const all = new Set([...packaged, ...this.files.keys()]);
    return [...all].filter((path) => pathBelow(this.realPath(folder), path) !== undefined);
  }

  /** A file that a step reads. Undefined where neither an earlier step, the package nor the repository has it. */
  find(path: string): FileVersion | undefined {
    const real = this.realPath(path);
    const written = this.files.get(real);
    if (written) return written;
    const packagedKind = configKindOf(real.replace(/\.default$/, ""));
    const isPackaged = isCupsFolder(folderOf(real)) || folderOf(real) === "/usr/share/cups";
    const isSystemPath = /^\/(?:usr|etc|var|private)\//.test(real);
    const { sources } = this.deployment;
    const inRepository = this.isImage || isSystemPath ? undefined : sources.findNear(this.deployment.path, real);
    if (inRepository !== undefined) return this.repositoryFile(inRepository);
    return packagedKind && isPackaged ? this.defaultFile(packagedKind) : undefined;
  }

  /** The lines that the current step sees in a file. One that is not known is a single placeholder. */
  read(path: string, origin: number): readonly FileLine[] {
    return linesWhere(this.find(path)?.lines() ?? this.unknownLines(path, origin), this.conditions);
  }

  /** The lines of a file that a step changes in place. A config that no step has written is the default one. */
  readForEdit(path: string, origin: number): readonly FileLine[] {
    return linesWhere(this.versionToEdit(path, origin).lines(), this.conditions);
  }

  write(path: string, lines: readonly FileLine[], origin: number): void {
    this.countText(lines);
    this.writtenPaths.add(path);
    this.replace(path, new FileVersion(() => lines), origin);
  }

  append(path: string, lines: readonly FileLine[], origin: number): void {
    this.countText(lines);
    this.writtenPaths.add(path);
    const added = withConditions(lines, this.conditions);
    this.store(
      path,
      new FileVersion(() => added, { origin, previous: this.versionToEdit(path, origin), isAppend: true }),
    );
  }

  /** Gives `path` the content of another file. */
  replace(path: string, source: FileVersion, origin: number): void {
    const { conditions } = this;
    const kind = configKindOf(path);
    const previous = this.files.get(this.realPath(path)) ?? (kind && this.defaultFile(kind));
    if (conditions.length === 0) {
      // A copy that was edited elsewhere keeps its own history, which names the commands that changed it.
      const hasHistory = source.previous !== undefined && source.repositoryPath === undefined;
      const facts = { origin, previous, repositoryPath: source.repositoryPath };
      this.store(path, hasHistory ? source : new FileVersion(() => source.lines(), facts));
      return;
    }
    const otherwise = previous ?? new FileVersion(() => this.unknownLines(path, origin));
    const merge = (): FileLine[] => {
      const merged = replaceWhere(otherwise.lines(), linesWhere(source.lines(), conditions), conditions);
      this.countText(merged);
      return merged;
    };
    // A config is merged at once: doing so later would nest as deep as the script is long.
    const lines = serverFileKindOf(path) ? merge() : undefined;
    this.store(path, new FileVersion(() => lines ?? merge(), { origin, previous }));
  }

  /** Stores the result of an edit in place. `lines` take the place of those that `readForEdit` gave. */
  writeEdit(path: string, lines: readonly FileLine[], origin: number): void {
    const real = this.realPath(path);
    this.files.set(real, this.versionToEdit(path, origin));
    this.write(path, lines, origin);
  }

  repositoryFile(repositoryPath: string): FileVersion {
    return new FileVersion(() => splitLines(this.deployment.sources.text(repositoryPath)), { repositoryPath });
  }

  defaultFile(kind: FileKind): FileVersion {
    const toLine = (line: string, index: number): FileLine => {
      const text = line.trim() === "#" ? `${line} ${UNKNOWN_COMMENT}` : line;
      return { text: MappedText.implied(`${text}\n`, NO_ORIGIN), conditions: [], defaultLine: index + 1 };
    };
    return new FileVersion(() => defaultLines(this.release, kind).map(toLine));
  }

  /** A placeholder for whatever `code`, a command or a path, gives. */
  unknownLines(code: string, origin: number): FileLine[] {
    const text = this.deployment.placeholders.ofCode(code, origin).wrap("", "\n");
    return [{ text, conditions: [], isUnknown: true }];
  }

  private versionToEdit(path: string, origin: number): FileVersion {
    const kind = configKindOf(path);
    const isAbsolute = path.startsWith("/") || startsWithPlaceholder(path);
    const known = kind && isAbsolute ? this.files.get(this.realPath(path)) : this.find(path);
    if (known) return known;
    if (kind) return this.defaultFile(kind);
    // A file that a script only appends to, such as a temporary one, is taken to start empty.
    return new FileVersion(() => [], { origin });
  }

  private store(path: string, version: FileVersion): void {
    const real = this.realPath(path);
    if (serverFileKindOf(path) || serverFileKindOf(real)) this.changeCount++;
    this.intermediateFiles.delete(real);
    this.files.set(real, version);
  }

  private countText(lines: readonly FileLine[]): void {
    const length = lines.reduce((sum, { text }) => sum + text.text.length, 0);
    this.deployment.spend("characters", length);
  }
}
