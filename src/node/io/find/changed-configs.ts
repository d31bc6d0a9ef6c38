// The configs that differ from a commit, each with its old self.

import { existsSync } from "node:fs";
import { kindOf } from "../../../config/model/load/read-options.js";
import type { DeploymentFile } from "../../../repository/embedded.js";
import { deploymentFormatOf } from "../../../repository/holder-format.js";
import { optionsWithin } from "../../../repository/read-holder.js";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { LineIndex } from "../../../util/positions.js";
import { decode, type Source } from "../../../util/source.js";
import { baseOf, type ChangedFile, changedSince, readBlobs, wasThere } from "../git.js";
import { unpacked } from "../read-file.js";
import { tryQuietly } from "../system.js";
import { deploymentFileIn } from "./holders.js";
import { isConfName } from "./own-files.js";
import { FileSearch } from "./search.js";
import type { FileSetup, Settings } from "./settings.js";

/** One config on one side. */
export interface Version {
  /** Its own file, or its holder. */
  path: string;
  /** Its key or its path inside a holder. */
  name: string;
  source: Source;
  options: FileSetup;
}

/** A version is missing for a config that was added or deleted. */
export interface ChangedConfig {
  old?: Version | undefined;
  next?: Version | undefined;
}

export interface Changes {
  base: string;
  configs: ChangedConfig[];
  /** What was not checked, for the user. */
  remarks: string[];
}

/** The files of the commit, or those of today. */
class DiffSide {
  readonly search: FileSearch;
  private found = new Set<string>();

  constructor(
    private readonly read: (path: string) => Uint8Array | undefined,
    private readonly settings: Settings,
  ) {
    this.search = new FileSearch(read, true);
  }

  async find(paths: readonly (string | undefined)[]): Promise<void> {
    this.found = new Set(await this.search.among(paths.filter((path) => path !== undefined)));
  }

  /** `readAs` is the path whose settings and neighbours count. */
  async versionsIn(path: string | undefined, readAs: string): Promise<Version[]> {
    if (path === undefined || !this.found.has(path)) return [];
    const source = this.read(path);
    if (!source) throw new CupsconfError("io", `Cannot read ${escapeControls(path)}.`);
    const options = { ...(await this.settings.optionsFor(readAs)), fileName: path };
    const holder = await deploymentFileIn(source, options);
    if (!holder) return [{ path, name: "", source, options }];
    return holder.configs.map((config) => ({
      path,
      name: config.name,
      source: config.text,
      options: optionsWithin(holder, config, options),
    }));
  }
}

function textOf({ source }: Version): string {
  return decode(source).text;
}

/** From the surest sign that two are one config to the least. */
function pairUp(configs: readonly ChangedConfig[], keys: readonly ((version: Version) => string)[]): ChangedConfig[] {
  const all = new Set(configs);
  for (const keyOf of keys) {
    const fullKey = (version: Version): string => `${kindOf(version.options)} ${keyOf(version)}`;
    for (const added of all) {
      const key = added.next && !added.old ? fullKey(added.next) : undefined;
      const deleted = [...all].find(({ old, next }) => old && !next && fullKey(old) === key);
      if (!deleted) continue;
      added.old = deleted.old;
      all.delete(deleted);
    }
  }
  return [...all];
}

/** The lines that change a config in a way that is not imitated. */
function commandsOf(holder: DeploymentFile | undefined): string {
  const index = new LineIndex(holder?.text ?? "");
  const commandAt = (offset: number): string => /(?:.*\\\n)*.*/.exec(holder?.text.slice(offset) ?? "")?.[0] ?? "";
  const isOneLine = (offset: number): boolean =>
    /\b(?:sed|cupsctl|cupsconf)\b/.test(index.lineText(index.positionAt(offset).line));
  // A task or a resource has no end that we know of, so all of its file counts.
  return (holder?.changes ?? []).map(({ offset }) => (isOneLine(offset) ? commandAt(offset) : holder?.text)).join("\n");
}

function mayMatter({ oldPath = "" }: ChangedFile): boolean {
  return isConfName(oldPath) || deploymentFormatOf(oldPath, () => "#!/bin/sh") !== undefined;
}

export async function changedConfigs(ref: string, places: readonly string[], settings: Settings): Promise<Changes> {
  const base = baseOf(ref);
  const missing = places.find((path) => !/[*?]/.test(path) && !existsSync(path) && !wasThere(base, path));
  if (missing !== undefined)
    throw new CupsconfError("io", `There is no ${escapeControls(missing)}, now or in ${escapeControls(ref)}.`);
  const files = changedSince(base, places.length > 0 ? places : ["."]);
  const blobs = readBlobs(files.flatMap((file) => (file.blob && mayMatter(file) ? [file.blob] : [])));
  const blobIds = new Map(files.map(({ oldPath, blob = "" }) => [oldPath, blob]));
  const readOld = (path: string): Uint8Array | undefined => {
    const blob = blobs.get(blobIds.get(path) ?? "");
    return blob && tryQuietly(() => unpacked(blob, path));
  };
  const [before, now] = [
    new DiffSide(readOld, settings),
    new DiffSide((path) => settings.root.tryRead(path), settings),
  ];
  await before.find(files.map(({ oldPath }) => oldPath));
  await now.find(files.map(({ path }) => path));
  const configs: ChangedConfig[] = [];
  const sameCommands = new Set<string | undefined>();
  for (const { oldPath, path } of files) {
    const readAs = (path ?? oldPath) as string;
    const commands = commandsOf(before.search.holders.get(oldPath ?? ""));
    if (commands !== "" && commands === commandsOf(now.search.holders.get(path ?? "")))
      sameCommands.add(path).add(oldPath);
    // A holder that no longer parses has not lost its config.
    if (now.search.notChecked.hasSkipped(readAs) || (await settings.isIgnored(readAs))) continue;
    const [olds, nexts] = [await before.versionsIn(oldPath, readAs), await now.versionsIn(path, readAs)];
    const single = [...nexts.map((next) => ({ next })), ...olds.map((old) => ({ old }))];
    configs.push(...pairUp(single, [textOf, ({ name }) => name, () => ""]));
  }
  // git knows of no move that is not staged yet, and of none into a holder.
  const paired = pairUp(configs, [textOf]);
  const isLeftOut = async (path: string): Promise<boolean> => sameCommands.has(path) || settings.isIgnored(path);
  const remarks = await now.search.notChecked.remarks(isLeftOut);
  for (const [path, { changes }] of before.search.holders) {
    const isGone = changes.length > 0 && !now.search.holders.get(path)?.changes.length && !(await isLeftOut(path));
    if (isGone)
      remarks.push(`Not checked: ${escapeControls(path)} no longer has the commands that changed the configuration.`);
  }
  return { base, configs: paired.filter(({ old, next }) => !old || !next || textOf(old) !== textOf(next)), remarks };
}
