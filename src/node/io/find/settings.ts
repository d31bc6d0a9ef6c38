import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { isFragmentName, kindOfFileName } from "../../../config/catalog/file-names.js";
import { findRelease } from "../../../config/catalog/releases/releases.js";
import { loadModelUnchecked } from "../../../config/model/load/load.js";
import { READ_OPTION_TYPES, type ReadOptions } from "../../../config/model/load/read-options.js";
import type { LoadOptions, QueueFiles } from "../../../config/model/model.js";
import { type Accounts, readAccounts } from "../../../diagnose/machine/accounts.js";
import { queueFilesIn, serverRootOf } from "../../../diagnose/machine/folders.js";
import { startOf } from "../../../diagnose/machine/launch.js";
import { describeMissingConfig } from "../../../diagnose/machine/missing-config.js";
import type { Root } from "../../../diagnose/machine/root.js";
import type { ContextOptions } from "../../../lint/engine/context.js";
import type { LintOptions, RuleSettings } from "../../../lint/lint.js";
import { expectationLayers, mergedExpectations } from "../../../lint/standards.js";
import { type OptionTypes, STRING_TYPE } from "../../../util/arguments.js";
import { getOrInsert } from "../../../util/collections.js";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { decode } from "../../../util/source.js";
import { shortPath } from "../paths.js";
import { type ConfigLocation, isFile, STDIN } from "../read-file.js";
import { FolderRoot } from "../roots/folder-root.js";
import { type GivenFile, GivenRoot } from "../roots/given-root.js";
import { interfacesOf, machineNameOf } from "../roots/this-computer.js";
import { tryQuietly } from "../system.js";
import { includeReader } from "./includes.js";
import { findInstalled, type Installed } from "./installed-build.js";
import { isTemplatePart } from "./own-files.js";
import { isNearRcName, loadRc, RC_NAME, type Rc, type RcSettings } from "./rc-file.js";

/** The caller's explicit options, which win over .cupsconfrc.json. */
export interface CommonFlags extends FileOptions, Pick<RcSettings, "template"> {
  /** The archive that `root` names, once it is read. */
  archive?: Root | undefined;
  stdinFilename?: string;
  /** Skip the named files that a search of their folder would skip. */
  onlyConfigs?: boolean;
  baseline?: string;
  writeBaseline?: string;
  rules?: RuleSettings;
  /** The options of lintFiles that no flag has. */
  library?: Pick<LintOptions, "customRules" | "extends" | "expect">;
  interface?: string[];
  systemGroup?: string[];
  serverName?: string;
}

export function cupsFilesBeside(path: string): string {
  return join(dirname(path), "cups-files.conf");
}

/** The flags that a suggested command must repeat, in order to read the file the same way. */
function repeatedFlags({ root, kind, config }: CommonFlags, cups: string | undefined): string[] {
  const given = Object.entries({ cups, root, kind, config }).flatMap(([flag, value]) =>
    value ? [`--${flag}`, value] : [],
  );
  return config === false ? [...given, "--no-config"] : given;
}

export const INSTALLED = "installed";

/** How to read one file, and all that is known of its machine. */
export interface FileSetup
  extends LintOptions,
    ConfigLocation,
    Pick<ContextOptions, "identify">,
    Omit<LoadOptions, "parsed"> {
  /** The file is for the machine that `Settings.root` stands for, so the facts of that machine apply. */
  isInstalled: boolean;
  file: GivenFile;
  accounts?: Accounts;
}

/** Works out how to read each file: from the flags, then the nearest .cupsconfrc.json, then what lies beside it. */
export class Settings {
  readonly root: GivenRoot;
  readonly flags: CommonFlags;
  private readonly remark: (message: string) => void;
  /** A remark for each file that looks like settings, and was not read. */
  readonly unread: string[] = [];
  private readonly remarked = new Set<string>();
  private readonly rcPaths = new Map<string, string | null>();
  private readonly rcs = new Map<string, Promise<Rc>>();
  private readonly siblings = new Map<string, Uint8Array | null>();
  private readonly queueFiles = new Map<string, QueueFiles>();
  /** Undefined until the machine has been searched, and null if it has no CUPS. */
  private installedBuild: Installed | null | undefined;

  /** `remark` is called once for each doubt about a release, and for each settings file that was not read. */
  constructor(
    flags: CommonFlags,
    remark: (message: string) => void = () => {},
    /** For the files of another commit: gives the path whose .cupsconfrc.json is to count. */
    private readonly settingsPathOf: (absolute: string) => string = (absolute) => absolute,
  ) {
    this.flags = flags;
    this.remark = remark;
    this.root = new GivenRoot(flags.archive ?? new FolderRoot(flags.root));
  }

  get installed(): Installed | undefined {
    if (this.installedBuild === undefined) this.installedBuild = findInstalled(this.root.files) ?? null;
    return this.installedBuild ?? undefined;
  }

  /** Resolves "installed" to the machine's own build, and remarks on any doubt about the release. */
  release(name: string): string {
    const installed = name === INSTALLED ? this.installed : undefined;
    if (name === INSTALLED && !installed)
      throw new CupsconfError(
        "io",
        `Found no CUPS scheduler ${this.root.image === undefined ? "on this machine" : `in ${escapeControls(this.root.image)}`}. Name its release with --cups.`,
      );
    const cups = installed?.cups ?? name;
    const byBinary = `No package database names CUPS, so it is read as ${cups}, from the cupsd binary. That shows only some of a distribution's patches.`;
    const { doubt } = findRelease(cups);
    if (doubt) this.remarkOnce(doubt);
    if (installed?.source === "the cupsd binary") this.remarkOnce(byBinary);
    return cups;
  }

  private remarkOnce(message: string): void {
    if (this.remarked.has(message)) return;
    this.remarked.add(message);
    this.remark(message);
  }

  /** printers.conf and classes.conf. If one cannot be read, both are left out, or its queues would look missing. */
  private queueFilesFor(file: GivenFile, cupsFiles: Uint8Array | undefined): QueueFiles {
    const { root } = this;
    if (file.isMainConfig) {
      const files = loadModelUnchecked(decode(cupsFiles ?? ""), { kind: "cups-files.conf" });
      return queueFilesIn(root.files, serverRootOf(files, root.launch));
    }
    return getOrInsert(this.queueFiles, dirname(file.name), () => {
      const paths = ["printers.conf", "classes.conf"].map((name) => join(dirname(file.name), name));
      const [printers, classes] = paths.map((path) => this.contentOf(path));
      const isUnreadable = (path: string): boolean => !this.contentOf(path) && isFile(root.resolve(path).path);
      return paths.some(isUnreadable) ? {} : { printers, classes };
    });
  }

  /** The facts about a cupsd.conf's server: the flags, the files beside it, and any units, hosts and accounts. */
  private machineFor({ file, fileName, path, isInstalled }: FileSetup): Partial<FileSetup> {
    const { flags, root } = this;
    const cupsFiles = fileName === undefined ? undefined : this.cupsFilesFor(file);
    const isStarted = isInstalled && path !== STDIN && file.isMainConfig;
    return {
      cupsFiles,
      ...(fileName === undefined ? {} : this.queueFilesFor(file, cupsFiles)),
      interfaces: flags.interface,
      systemGroups: flags.systemGroup?.flatMap((groups) => groups.split(",")),
      serverName: flags.serverName ?? (isInstalled ? machineNameOf(root.files) : undefined),
      accounts: isInstalled ? readAccounts(root.files) : undefined,
      start: isStarted ? startOf(root.files, root.launch) : undefined,
    };
  }

  /** Adds the network interfaces that are up. They come and go, so lint and edits, which must always hold, go without. */
  withLinksThatAreUp(options: FileSetup): FileSetup {
    return options.isInstalled && !options.interfaces
      ? { ...options, interfaces: interfacesOf(this.root.files) }
      : options;
  }

  private contentOf(path: string): Uint8Array | undefined {
    return getOrInsert(this.siblings, path, () => this.root.tryRead(path) ?? null) ?? undefined;
  }

  /** The cupsd.conf that the machine's cupsd is started with, for a command that is given no file. */
  mainConfig(): string {
    const { files, launch } = this.root;
    if (files.presence(launch.config) !== "missing" && !files.stat(launch.config)?.isFolder)
      return files.show(launch.config);
    throw new CupsconfError("io", describeMissingConfig(files, launch));
  }

  async isIgnored(path: string): Promise<boolean> {
    const absolute = resolve(path);
    return path !== STDIN && ((await this.rcFor(absolute))?.ignores(absolute) ?? false);
  }

  /** The options for reading one file. `release` overrides --cups. */
  async optionsFor(path: string, release: string | undefined = this.flags.cups): Promise<FileSetup> {
    const { flags, root } = this;
    const fileName = path === STDIN ? flags.stdinFilename : path;
    const absolute = resolve(fileName ?? "cupsd.conf");
    const settingsPath = this.settingsPathOf(absolute);
    const rc = (await this.rcFor(settingsPath))?.settingsFor(settingsPath);
    const file = root.resolve(fileName ?? "cupsd.conf");
    const isStdin = path === STDIN;
    const isCupsFiles = root.image !== undefined && file.inner === root.launch.cupsFiles;
    const guessedKind = isCupsFiles ? "cups-files.conf" : kindOfFileName(absolute);
    // An explicit kind turns off the detection of other programs' files, so one that the name gives anyway is left out.
    const kind = flags.kind ?? rc?.kind ?? (guessedKind === kindOfFileName(fileName ?? "") ? undefined : guessedKind);
    const namedRelease = release ?? rc?.cups;
    const isOwn = root.image !== undefined || (fileName !== undefined && file.isOwn);
    const wantedRelease = namedRelease ?? (isOwn && this.installed ? INSTALLED : undefined);
    const options: FileSetup = {
      file,
      path: isStdin ? STDIN : file.path,
      content: isStdin ? undefined : root.archiveContentOf(file),
      isInstalled: isOwn || wantedRelease === INSTALLED,
      cups: wantedRelease === undefined ? undefined : this.release(wantedRelease),
      kind,
      template: flags.template ?? rc?.template,
      fragment: rc?.fragment,
      inFragmentsFolder: (isFragmentName(absolute) || isTemplatePart(absolute)) && !file.isMainConfig,
      rules: flags.rules ? { ...rc?.rules, ...flags.rules } : rc?.rules,
      customRules: flags.library?.customRules,
      expect: this.expectationsOver(rc?.expect),
      identify: (flags.baseline ?? flags.writeBaseline) !== undefined,
      fileName,
      repeatedFlags: repeatedFlags(flags, release),
      readInclude: includeReader(file, root),
    };
    return (kind ?? guessedKind) === "cupsd.conf" ? Object.assign(options, this.machineFor(options)) : options;
  }

  /** The expectations of a settings file, with those that a program has given laid over them. */
  private expectationsOver(ofFile: LintOptions["expect"]): LintOptions["expect"] {
    const layers = expectationLayers(this.flags.library ?? {});
    return layers.length > 0 ? layers.reduce(mergedExpectations, ofFile ?? {}) : ofFile;
  }

  private cupsFilesFor({ name, isMainConfig }: GivenFile): Uint8Array | undefined {
    const { root } = this;
    if (isMainConfig) return this.contentOf(root.files.show(root.launch.cupsFiles));
    return basename(name) === "cups-files.conf" ? undefined : this.contentOf(cupsFilesBeside(name));
  }

  private nearestRc(folder: string): string | null {
    return getOrInsert(this.rcPaths, folder, () => {
      const path = join(folder, RC_NAME);
      if (isFile(this.root.resolve(path).path)) return path;
      for (const name of (tryQuietly(() => readdirSync(this.root.resolve(folder).path)) ?? []).filter(isNearRcName)) {
        const remark = `${escapeControls(shortPath(join(folder, name)))} was not read. Settings must be JSON, in a file named ${RC_NAME}.`;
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
    return path === null
      ? undefined
      : getOrInsert(this.rcs, path, () => loadRc(path, (one) => this.root.resolve(one).path));
  }
}

/** How to read a file on this machine. What is not given comes from the nearest .cupsconfrc.json. */
export interface FileOptions extends Pick<ReadOptions, "cups" | "kind"> {
  /** The path of a settings file, or false for none. */
  config?: string | false;
  /** An image, as a folder or an archive, to stand for the machine. */
  root?: string;
}

export const FILE_SHAPE: OptionTypes<FileOptions> = {
  cups: READ_OPTION_TYPES.cups,
  kind: READ_OPTION_TYPES.kind,
  root: STRING_TYPE,
  config: { name: "a path or false", accepts: (value) => typeof value === "string" || value === false },
};
