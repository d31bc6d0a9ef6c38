import { type Definition, directivesAt, findDirective } from "../catalog/directives.js";
import type { Model, ReadEntry } from "../model/model.js";
import type { Field } from "../survey/terms-signature.js";
import { unique, uniqueBy } from "../text/collections.js";
import { defaultValue, describeValue, keysOf } from "../values/plain.js";
import { mapPair, type Pair } from "./pair.js";

export interface SettingChange {
  /** Such as "LogLevel", "Location[/admin].Allow" or "Policy[default].Limit[Cancel-Job].Require". */
  path: string;
  /** Null where the setting has no value. */
  old: string | null;
  new: string | null;
}

export function compareField(path: string, [a, b]: Pair<Field | undefined>): SettingChange[] {
  return a?.key === b?.key ? [] : [{ path, old: a?.shown ?? null, new: b?.shown ?? null }];
}

/** Later words of SSLOptions and FatalErrors can undo earlier ones; otherwise a list is a set. */
function listKey(keys: string[], { setting }: Definition): string {
  if (setting === "BrowseLocalProtocols") return String(keys.some((key) => key !== "none"));
  if (setting === "SSLOptions") {
    const last = (pattern: RegExp): string => keys.findLast((key) => pattern.test(key)) ?? "";
    const flags = keys.slice(keys.lastIndexOf("None") + 1).filter((key) => !/TLS1|SSL3|NoEmpty/.test(key));
    return [
      last(/^MinTLS|SSL3|^DenyTLS/)
        .replace("DenyTLS1.0", "MinTLS1.1")
        .replace("MinTLS1.0", ""),
      last(/^MaxTLS/),
      ...unique(flags).sort(),
    ].join();
  }
  return (setting === "FatalErrors" && keys.some((key) => key.startsWith("-")) ? keys : unique(keys).sort()).join("\n");
}

function settingField(model: Model, definition: Definition, entries: readonly ReadEntry[]): Field | undefined {
  const counted =
    definition.kind === "variable"
      ? uniqueBy(entries.toReversed(), ({ statement }) => statement.value?.split(/\s/, 1)[0]).reverse()
      : entries;
  const written = (definition.repeats ? counted : entries.slice(-1)).map(({ value }) => value);
  const values = written.length > 0 ? written : [defaultValue(definition, model.release) ?? []].flat();
  if (values.length === 0) return undefined;
  const shown = values.map(describeValue).join(", ") + (written.length > 0 ? "" : " (default)");
  return {
    key: listKey(
      values.flatMap((value) => keysOf(value, definition)),
      definition,
    ),
    shown,
  };
}

function listenersField({ listeners }: Model): Field {
  const shown = unique(
    listeners.map(({ entry, tls }) => (entry.value ? describeValue(entry.value) : "") + (tls ? " (TLS)" : "")),
  );
  return {
    key: listeners
      .map(({ key, tls }) => `${key} ${tls}`)
      .sort()
      .join("\n"),
    shown: shown.join(", ") || "none",
  };
}

export function topLevelChanges(models: Pair<Model>): SettingChange[] {
  const definitions = models
    .flatMap(({ release, kind }) => directivesAt(release, kind, "top"))
    .filter(({ kind, name }) => kind !== "listener" && name !== "Include");
  const settings = unique(definitions.map(({ setting }) => setting)).flatMap((name) => {
    const field = (model: Model): Field | undefined =>
      settingField(model, findDirective(name, model.release) as Definition, model.settings.get(name) ?? []);
    return compareField(name, mapPair(models, field));
  });
  return [...compareField("Listen", mapPair(models, listenersField)), ...settings];
}
