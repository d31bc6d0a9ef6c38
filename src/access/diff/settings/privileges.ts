// Compares the settings that grant rights outside any Location or Policy, such as SystemGroup, User and the file modes.
// Most are in cups-files.conf. The access matrix does not show their effect, so each is judged by its own value.

import { allDirectives, type Definition, findDirective } from "../../../config/catalog/directives/definitions.js";
import { DEFAULT_SYSTEM_GROUPS } from "../../../config/catalog/directives/files.js";
import type { Release } from "../../../config/catalog/releases/releases.js";
import type { Model } from "../../../config/model/model.js";
import {
  effectiveValue,
  entriesFor,
  isSettingKnown,
  namesOfEntry,
  stripsUserDomain,
  systemGroupsOf,
} from "../../../config/model/settings/effective.js";
import { getOrInsert } from "../../../util/collections.js";
import { exactName } from "../../../util/source.js";
import { mapPair, NEW, OLD, type Pair } from "../pair.js";
import { type ComparedValue, compareValues, plainValue, type SettingChange } from "./setting-changes.js";
import { settingValue } from "./top-level-changes.js";
import { areEntriesWrittenAlike } from "./written-alike.js";

export interface PrivilegeChanges {
  changes: SettingChange[];
  /**
   * The names of the changed settings for which we cannot tell if the new value is looser, such as another ServerBin.
   */
  unranked: string[];
}

/** cupsd serves files or runs programs from these folders, and accepts tokens with these scopes. */
const TRUSTED_SOURCES = ["ServerRoot", "ServerBin", "DataDir", "CacheDir", "OAuthScopes"];

/** A file's SystemGroup. If the file leaves it to the default of an unknown build, the usual groups are assumed. */
export function assumedSystemGroups(model: Model): string[] | undefined {
  return systemGroupsOf(model) ?? (isSettingKnown(model, "SystemGroup") ? [...DEFAULT_SYSTEM_GROUPS] : undefined);
}

/** Like `assumedSystemGroups`, but a name in Latin-1 differs from the same name in UTF-8, as it does for cupsd. */
function exactSystemGroups(model: Model): string[] | undefined {
  const written = entriesFor(model, "SystemGroup").flatMap((entry) => namesOfEntry(entry, exactName));
  return written.length > 0 ? written : assumedSystemGroups(model);
}

function isPrivilege({ name, grantsAccess, strictToLoose }: Definition): boolean {
  // FatalErrors affects access only by changing which lines take effect, and those are compared themselves.
  if (name === "FatalErrors") return false;
  return Boolean(grantsAccess || strictToLoose) || TRUSTED_SOURCES.includes(name);
}

const privilegesByRelease = new Map<Release, Definition[]>();

function privilegesOf(release: Release): readonly Definition[] {
  return getOrInsert(privilegesByRelease, release, () => allDirectives(release).filter(isPrivilege));
}

/** Undefined if the two values cannot be ranked. */
function isLoosened(models: Pair<Model>, { name, kind, strictToLoose }: Definition): boolean | undefined {
  if (name === "SystemGroup") {
    const [oldGroups, newGroups] = mapPair(models, exactSystemGroups);
    return newGroups?.some((group) => !oldGroups?.includes(group));
  }
  if (name === "StripUserDomain") return !stripsUserDomain(models[OLD]) && stripsUserDomain(models[NEW]);
  const [before, after] = mapPair(models, (model) => effectiveValue(model, name));
  if (name === "RemoteRoot" && after === "root") return true;
  if (kind === "mode") {
    const addedModeBits = Number(after) & ~Number(before);
    return addedModeBits !== 0;
  }
  const strictestFirst: readonly unknown[] = strictToLoose ?? [];
  if (!strictestFirst.includes(before) || !strictestFirst.includes(after)) return undefined;
  return strictestFirst.indexOf(after) > strictestFirst.indexOf(before);
}

function privilegeValue(model: Model, definition: Definition): ComparedValue | undefined {
  const { name } = definition;
  if (name === "StripUserDomain") return plainValue(stripsUserDomain(model) ? "Yes" : "No");
  return settingValue(model, findDirective(name, model.release) ?? definition, entriesFor(model, name));
}

/** Compares each privilege that is known on both sides, in whichever file each release keeps it. */
export function privilegeChanges(models: Pair<Model>): PrivilegeChanges {
  const result: PrivilegeChanges = { changes: [], unranked: [] };
  const hasSameRelease = models[OLD].release === models[NEW].release;
  for (const definition of privilegesOf(models[NEW].release)) {
    const { name } = definition;
    if (!models.every((model) => isSettingKnown(model, name))) continue;
    const [oldLines, newLines] = mapPair(models, (model) => entriesFor(model, name));
    if (hasSameRelease && areEntriesWrittenAlike(oldLines, newLines)) continue;
    const values = mapPair(models, (model) => privilegeValue(model, definition));
    const [change] = compareValues(name, values);
    if (!change) continue;
    const loosened = isLoosened(models, definition);
    result.changes.push(loosened ? { ...change, loosens: true } : change);
    if (loosened === undefined) result.unranked.push(name);
  }
  return result;
}
