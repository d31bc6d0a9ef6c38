import { readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, normalize, resolve } from "node:path";
import { kindOfFileName } from "../../catalog/file-names.js";
import { findRelease } from "../../catalog/releases.js";
import type { Surroundings } from "../../lint/context.js";
import type { LintOptions, RuleSettings } from "../../lint/lint.js";
import { queueFilesIn, serverRootOf } from "../../machine/folders.js";
import { findInstalled, type Installed } from "../../machine/installed-build.js";
import { startOf } from "../../machine/launch.js";
import { describeMissingConfig } from "../../machine/missing-config.js";
import type { Root } from "../../machine/root.js";
import type { LoadOptions } from "../../model/load.js";
import { modelOf } from "../../model/load.js";
import type { QueueFiles } from "../../model/queues.js";
import { READ_SHAPE } from "../../model/read-options.js";
import { type Shape, TEXT } from "../../text/arguments.js";
import { obtain } from "../../text/collections.js";
import { CupsconfError } from "../../text/error.js";
import { decode } from "../../text/source.js";
import { printable } from "../../text/words.js";
import { realPathOf, shortPath } from "../paths.js";
import type { Located } from "../read-file.js";
import { isFile, STDIN } from "../read-file.js";
import { FolderRoot } from "../roots/folder-root.js";
import { GivenRoot } from "../roots/given-root.js";
import { attempt } from "../system.js";
import { isNearRcName, loadRc, RC_NAME, type Rc, type RcSettings } from "./rc-file.js";

/** What a caller says outright, which wins over .cupsconfrc.json. */
export interface CommonFlags extends Pick<RcSettings, "cups" | "kind" | "template"> {
  /** A path, or false for none. */
  config?: string | false;
  /** An image, as a folder or an archive, to stand for the machine. */
  root?: string;
  /** The archive that `root` names, once it is read. */
  archive?: Root | undefined;
  stdinFilename?: string;
  /** Skip the named files that a search of their folder would skip. */
  onlyConfigs?: boolean;
  baseline?: string;
  writeBaseline?: string;
  rules?: RuleSettings;
}

export function cupsFilesBeside(path: string): string {
  return join(dirname(path), "cups-files.conf");
}

function includeReader(path: string, root: GivenRoot): LintOptions["readInclude"] {
  const { files } = root;
  return (included, serverRoot) => {
    const inner = root.image === undefined ? undefined : root.inner(path);
    const beside = inner === undefined ? join(dirname(path), included) : files.show(join(dirname(inner), included));
    const candidates = isAbsolute(included)
      ? [files.show(normalize(included))]
      : [...(serverRoot ? [files.show(join(serverRoot, included))] : []), beside];
    const realName = (given: string): string => attempt(() => realPathOf(root.reach(given))) ?? given;
    for (const found of candidates) {
      const source = root.tryRead(found);
      if (source) return { name: realName(found) === realName(path) ? path : shortPath(realName(found)), source };
    }
    return undefined;
  };
}

export const INSTALLED = "installed";

/** How to read one file. */
export interface FileSetup extends LintOptions, Located, Pick<Surroundings, "identify">, Pick<LoadOptions, "start"> {
  /** Whether it is about the machine that `Settings.root` stands for. */
  isInstalled: boolean;
}

/** Works out how to read each file: from the flags, then the nearest .cupsconfrc.json, then what lies beside it. */
export class Settings {
  readonly root: GivenRoot;
  readonly flags: CommonFlags;
  private readonly remark: (message: string) => void;
  /** Files that look like settings, and were not read. */
  readonly unread: string[] = [];
  private readonly remarked = new Set<string>();
  private readonly rcPaths = new Map<string, string | null>();
  private readonly rcs = new Map<string, Promise<Rc>>();
  private readonly siblings = new Map<string, Uint8Array | null>();
  private found: Installed | null | undefined;

  /** `remark` is told, once, why a release's results are in doubt, and of settings that were not read. */
  constructor(flags: CommonFlags, remark: (message: string) => void = () => {}) {
    this.flags = flags;
    this.remark = remark;
    this.root = new GivenRoot(flags.archive ?? new FolderRoot(flags.root));
  }

  get installed(): Installed | undefined {
    if (this.found === undefined) this.found = findInstalled(this.root.files) ?? null;
    return this.found ?? undefined;
  }

  /** Puts the machine's own build in the place of "installed". */
  release(name: string): string {
    const installed = name === INSTALLED ? this.installed : undefined;
    if (name === INSTALLED && !installed)
      throw new CupsconfError(
        "io",
        `Found no CUPS scheduler ${this.root.image === undefined ? "on this machine" : `in ${printable(this.root.image)}`}. Name its release with --cups.`,
      );
    const cups = installed?.cups ?? name;
    const byBinary = `No package database names CUPS, so it is read as ${cups}, from the cupsd binary. That shows only some of a distribution's patches.`;
    for (const doubt of [findRelease(cups).doubt, installed?.source === "the cupsd binary" && byBinary]) {
      if (doubt && !this.remarked.has(doubt)) this.remark(doubt);
      if (doubt) this.remarked.add(doubt);
    }
    return cups;
  }

  /** Half of the queues would make the others look missing, so one file that cannot be read spoils both. */
  queueFiles(path: string): QueueFiles {
    const { root } = this;
    if (root.isMainConfig(path)) {
      const files = modelOf(decode(this.cupsFilesFor(path) ?? ""), { kind: "cups-files.conf" });
      return queueFilesIn(root.files, serverRootOf(files, root.launch));
    }
    const [printers, classes] = ["printers.conf", "classes.conf"].map((name) => {
      const content = this.beside(path, name);
      return { content, hidden: !content && isFile(this.root.reach(join(dirname(path), name))) };
    });
    return printers?.hidden || classes?.hidden ? {} : { printers: printers?.content, classes: classes?.content };
  }

  /** The content of a file in the same folder, if it can be read. */
  private beside(path: string, name: string): Uint8Array | undefined {
    return this.contentOf(join(dirname(path), name));
  }

  private contentOf(path: string): Uint8Array | undefined {
    return obtain(this.siblings, path, () => this.root.tryRead(path) ?? null) ?? undefined;
  }

  /** The cupsd.conf that the machine's cupsd is started with, for a command that is given no file. */
  mainConfig(): string {
    const { files, launch } = this.root;
    if (files.presence(launch.config) !== "missing" && !files.stat(launch.config)?.isFolder)
      return files.show(launch.config);
    throw new CupsconfError("io", describeMissingConfig(files, launch));
  }

  /** For questions about the server: the same, with what the machine adds to the listeners of its own file. */
  async serverOptionsFor(path: string, release: string | undefined = this.flags.cups): Promise<FileSetup> {
    const options = await this.optionsFor(path, release);
    const { root } = this;
    return options.isInstalled && root.isMainConfig(path)
      ? { ...options, start: startOf(root.files, root.launch) }
      : options;
  }

  async isIgnored(path: string): Promise<boolean> {
    const absolute = resolve(path);
    return path !== STDIN && ((await this.rcFor(absolute))?.ignores(absolute) ?? false);
  }

  /** `release` takes the place of the flag. */
  async optionsFor(path: string, release: string | undefined = this.flags.cups): Promise<FileSetup> {
    const { flags, root } = this;
    const fileName = path === STDIN ? flags.stdinFilename : path;
    const absolute = resolve(fileName ?? "cupsd.conf");
    const rc = (await this.rcFor(absolute))?.settingsFor(absolute);
    const isCupsFiles = root.image !== undefined && root.inner(path) === root.launch.cupsFiles;
    const guessed = isCupsFiles ? "cups-files.conf" : kindOfFileName(absolute);
    // A kind that is passed on counts as the user's word, so one that the name gives anyway is left out.
    const kind = flags.kind ?? rc?.kind ?? (guessed === kindOfFileName(fileName ?? "") ? undefined : guessed);
    const named = release ?? rc?.cups;
    const isOwn = root.image !== undefined || (fileName !== undefined && root.owns(fileName));
    const wanted = named ?? (isOwn && this.installed ? INSTALLED : undefined);
    return {
      path: root.reach(path),
      content: root.heldContent(path),
      isInstalled: isOwn || wanted === INSTALLED,
      cups: wanted === undefined ? undefined : this.release(wanted),
      kind,
      template: flags.template ?? rc?.template,
      rules: flags.rules ? { ...rc?.rules, ...flags.rules } : rc?.rules,
      expect: rc?.expect,
      identify: (flags.baseline ?? flags.writeBaseline) !== undefined,
      fileName,
      cupsFiles: fileName !== undefined && (kind ?? guessed) === "cupsd.conf" ? this.cupsFilesFor(fileName) : undefined,
      readInclude: includeReader(fileName ?? "cupsd.conf", root),
    };
  }

  private cupsFilesFor(path: string): Uint8Array | undefined {
    const { root } = this;
    if (root.isMainConfig(path)) return this.contentOf(root.files.show(root.launch.cupsFiles));
    return basename(path) === "cups-files.conf" ? undefined : this.beside(path, "cups-files.conf");
  }

  private nearestRc(folder: string): string | null {
    return obtain(this.rcPaths, folder, () => {
      const path = join(folder, RC_NAME);
      if (isFile(this.root.reach(path))) return path;
      for (const name of (attempt(() => readdirSync(this.root.reach(folder))) ?? []).filter(isNearRcName)) {
        const remark = `${printable(shortPath(join(folder, name)))} was not read. Settings must be JSON, in a file named ${RC_NAME}.`;
        this.unread.push(remark);
        this.remark(remark);
      }
      return dirname(folder) === folder ? null : this.nearestRc(dirname(folder));
    });
  }

  private rcFor(absolute: string): Promise<Rc> | undefined {
    const { config } = this.flags;
    if (config === false) return undefined;
    const path = config === undefined ? this.nearestRc(dirname(absolute)) : resolve(config);
    return path === null ? undefined : obtain(this.rcs, path, () => loadRc(path, this.root.reach(path)));
  }
}

/** How to read a file on this machine. What is not given comes from the nearest .cupsconfrc.json. */
export type FileOptions = Pick<CommonFlags, "cups" | "kind" | "config" | "root">;

export const FILE_SHAPE: Shape<FileOptions> = {
  cups: READ_SHAPE.cups,
  kind: READ_SHAPE.kind,
  root: TEXT,
  config: { name: "a path or false", has: (value) => typeof value === "string" || value === false },
};
