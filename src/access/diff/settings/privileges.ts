import { allDirectives, type Definition, findDirective } from "../../../config/catalog/directives/definitions.js";
import { DEFAULT_SYSTEM_GROUPS } from "../../../config/catalog/directives/files.js";
import type { Model } from "../../../config/model/model.js";
import {
  effectiveValue,
  entriesFor,
  isSettingKnown,
  stripsUserDomain,
  systemGroupsOf,
} from "../../../config/model/settings/effective.js";
import { mapPair, type Pair } from "../pair.js";
import { plainField } from "./rule-fields.js";
import { compareField, type SettingChange, settingField } from "./setting-changes.js";

/** The settings of cups-files.conf that hand out power, apart from any request. */
export interface Privileges {
  changes: SettingChange[];
  /** Settings that changed in a way that has no direction. */
  unjudged: string[];
}

/** cupsd serves files, or runs programs, from these folders, and takes tokens by these scopes. */
const DECIDE_WHAT_IS_SERVED = ["ServerRoot", "ServerBin", "DataDir", "CacheDir", "OAuthScopes"];

/** A file that leaves SystemGroup to an unknown build is taken to have the usual groups. */
export function assumedSystemGroups(model: Model): string[] | undefined {
  return systemGroupsOf(model) ?? (isSettingKnown(model, "SystemGroup") ? [...DEFAULT_SYSTEM_GROUPS] : undefined);
}

/** Undefined where the values have no order. */
function loosens(models: Pair<Model>, { name, kind, loosening }: Definition): boolean | undefined {
  const [before, after] = mapPair(models, (model) => effectiveValue(model, name));
  if (name === "SystemGroup") {
    const [old, next] = mapPair(models, assumedSystemGroups);
    return next?.some((group) => !old?.includes(group));
  }
  if (name === "StripUserDomain") return !stripsUserDomain(models[0]) && stripsUserDomain(models[1]);
  if (name === "RemoteRoot" && after === "root") return true;
  if (kind === "mode") return (Number(after) & ~Number(before)) !== 0;
  const order: readonly unknown[] = loosening ?? [];
  const [from, to] = [order.indexOf(before), order.indexOf(after)];
  return from < 0 || to < 0 ? undefined : to > from;
}

/** Compares only what both sides have at hand, in whichever file each release keeps it. */
export function privilegeChanges(models: Pair<Model>): Privileges {
  const privileges: Privileges = { changes: [], unjudged: [] };
  for (const definition of allDirectives(models[1].release)) {
    const { name, grantsAccess, loosening } = definition;
    // FatalErrors bears on access only through what the model reads.
    if (
      !(grantsAccess || loosening || DECIDE_WHAT_IS_SERVED.includes(name)) ||
      name === "FatalErrors" ||
      !models.every((model) => isSettingKnown(model, name))
    )
      continue;
    const fields = mapPair(models, (model) => {
      if (name === "StripUserDomain") return plainField(stripsUserDomain(model) ? "Yes" : "No");
      return settingField(model, findDirective(name, model.release) ?? definition, entriesFor(model, name));
    });
    for (const change of compareField(name, fields)) {
      const looser = loosens(models, definition);
      privileges.changes.push(looser ? { ...change, loosens: true } : change);
      if (looser === undefined) privileges.unjudged.push(name);
    }
  }
  return privileges;
}
