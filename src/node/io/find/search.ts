// Picks our files out of those of a folder or a commit, and notes what else changes them.

import { dirname, join, resolve } from "node:path";
import { isFragmentName } from "../../../config/catalog/file-names.js";
import type { DeploymentFile } from "../../../repository/embedded.js";
import { type DeploymentFormat, deploymentFormatOf, mayConcernCups } from "../../../repository/holder-format.js";
import { readDeploymentFile } from "../../../repository/read-holder.js";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { type Decoded, decode, utf16Order } from "../../../util/source.js";
import { GLOB_OPTIONS } from "../paths.js";
import { isFile } from "../read-file.js";
import type { GivenRoot } from "../roots/given-root.js";
import { NotChecked } from "./not-checked.js";
import { isConfName, isOurFragment, isSchedulerConfig, type OwnFolders } from "./own-files.js";

/** Undefined for what cannot be read, or can be read only once. */
export type ReadFile = (path: string) => Uint8Array | undefined;

export async function filesBelow(folder: string, root: GivenRoot): Promise<string[]> {
  const { globSync } = await import("tinyglobby");
  // In an image, a link leads elsewhere than it seems to.
  const links = root.image === undefined ? {} : { followSymbolicLinks: false };
  const names = globSync("**", { ...GLOB_OPTIONS, cwd: root.resolve(folder).path, ...links });
  return names.sort().map((name) => join(folder, name));
}

export class FileSearch {
  readonly notChecked = new NotChecked();
  /** Those that have a config, or change one. */
  readonly holders = new Map<string, DeploymentFile>();
  private readonly ownFolders = new Set<string>();

  /** Without `withHolders`, only files that are a config themselves are found. */
  constructor(
    private readonly read: ReadFile,
    private readonly withHolders: boolean,
  ) {}

  /** The paths that are a config or hold one, in their order. `named` is the folder that the user gave. */
  async among(paths: readonly string[], named?: string): Promise<string[]> {
    const confs = paths.filter(isConfName);
    const found = new Set(confs.filter((path) => isSchedulerConfig(path, this.textOf(path))));
    for (const path of found) this.ownFolders.add(dirname(resolve(path)));
    const own = this.foldersWith(named);
    for (const path of confs) if (!found.has(path) && isOurFragment(path, this.textOf(path), own)) found.add(path);
    for (const path of this.withHolders ? paths : []) {
      const source = isConfName(path) ? undefined : this.possibleHolder(path);
      if (source && (await this.holdsConfig(path, source, own))) found.add(path);
    }
    return paths.filter((path) => found.has(path));
  }

  private foldersWith(named: string | undefined): OwnFolders {
    const isNamed = (folder: string): boolean =>
      named !== undefined && folder === resolve(named) && isFragmentName(join(folder, "fragment"));
    const hasOwnFile = (folder: string): boolean =>
      ["cupsd.conf", "cups-files.conf"].some((name) => isFile(join(folder, name))) &&
      !isFragmentName(join(folder, "fragment"));
    return { has: (folder) => this.ownFolders.has(folder) || isNamed(folder) || hasOwnFile(folder) };
  }

  private textOf(path: string): Decoded | undefined {
    const source = this.read(path);
    return source && decode(source);
  }

  /** Most files of a repository are left here, unparsed. */
  private possibleHolder(path: string): { format: DeploymentFormat; bytes: Uint8Array } | undefined {
    let bytes: Uint8Array | undefined;
    let text: string | undefined;
    const roughText = (): string => {
      bytes ??= this.read(path);
      text ??= bytes ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1") : "";
      return text;
    };
    const format = deploymentFormatOf(path, roughText);
    if (!format) return undefined;
    if (format === "dockerfile") this.notChecked.noteDockerfile(roughText());
    const mayBeOurJson =
      format === "json" &&
      (/"(?:formatVersion|settings|locations|policies)"/.test(roughText()) || /cups[^/\\]*$/i.test(path));
    const isWanted = mayBeOurJson || mayConcernCups(roughText(), format) || utf16Order(roughText().slice(0, 8));
    return isWanted && bytes ? { format, bytes } : undefined;
  }

  private async holdsConfig(
    path: string,
    { format, bytes }: { format: DeploymentFormat; bytes: Uint8Array },
    own: OwnFolders,
  ): Promise<boolean> {
    const folder = dirname(resolve(path));
    const inFragmentsFolder = isFragmentName(resolve(path)) && (own.has(folder) || own.has(dirname(folder)));
    try {
      const holder = await readDeploymentFile(bytes, format, { fileName: path, inFragmentsFolder });
      if (holder.configs.length + holder.changes.length > 0) this.holders.set(path, holder);
      this.notChecked.noteChanges(path, format, holder);
      return holder.configs.length > 0;
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      // A mistake in our own JSON is reported when the file is read.
      if (format === "json" && error.code === "invalid-json") return true;
      this.notChecked.noteSkipped(path, `Skipped ${escapeControls(path)}. ${error.message}`);
      return false;
    }
  }
}
