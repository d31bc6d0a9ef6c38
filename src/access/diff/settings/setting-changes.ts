import { type Definition, directivesAt, findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Model, ParsedEntry } from "../../../config/model/model.js";
import { conflictingVariables, effectiveEntries } from "../../../config/model/overrides.js";
import { announcedListener, bindingOf } from "../../../config/model/settings/binding.js";
import { defaultValue, describeValue, valueKeys } from "../../../config/values/plain.js";
import { groupBy, unique } from "../../../util/collections.js";
import { escapeControls, truncate } from "../../../util/escape.js";
import { mapPair, type Pair } from "../pair.js";
import type { Field } from "./rule-fields.js";

export interface SettingChange {
  /** Such as "LogLevel", "Location[/admin].Allow" or "Policy[default].Limit[Cancel-Job].Require". */
  path: string;
  /** Null where the setting has no value. */
  old: string | null;
  new: string | null;
  /** Set where the new value gives somebody more, whatever the requests. */
  loosens?: true;
}

/** Where two meanings look alike, as when both were cut short, their keys tell them apart. */
export function compareField(path: string, [a, b]: Pair<Field | undefined>): SettingChange[] {
  if (a?.key === b?.key) return [];
  const show = (field: Field | undefined): string | null => {
    if (!field) return null;
    return a?.shown === b?.shown ? escapeControls(field.key.replaceAll("\n", ", ")) : field.shown;
  };
  return [{ path, old: show(a), new: show(b) }];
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

export function settingField(model: Model, definition: Definition, entries: readonly ParsedEntry[]): Field | undefined {
  const written = effectiveEntries(entries).map(({ value }) => value);
  const values = written.length > 0 ? written : [defaultValue(definition, model.release) ?? []].flat();
  if (values.length === 0) return undefined;
  const shown = values.map(describeValue).join(", ") + (written.length > 0 ? "" : " (default)");
  const key = listKey(
    values.flatMap((value) => valueKeys(value, definition)),
    definition,
  );
  return { key, shown };
}

function listenersField(model: Model): Field {
  const { failed: lost } = bindingOf(model);
  const lines = [...groupBy(model.listeners, ({ entry }) => entry)];
  const shown = lines.map(([{ value }, sockets]) => {
    const losses = sockets.filter((socket) => lost.has(socket)).length;
    const extent = losses === sockets.length ? "not opened" : "partly opened";
    return describeValue(value) + (sockets[0]?.tls ? " (TLS)" : "") + (losses > 0 ? ` (${extent})` : "");
  });
  const keys = model.listeners.map(
    (socket) => socket.key + (socket.tls ? " TLS" : "") + (lost.has(socket) ? " lost" : ""),
  );
  return { key: keys.sort().join("\n"), shown: shown.join(", ") || "none" };
}

/** Where the listeners are the same or not, their order decides which port clients are told. */
function announcementChanges(models: Pair<Model>): SettingChange[] {
  const [old, next] = mapPair(models, (model) => announcedListener(model)?.port);
  if (old === undefined || next === undefined || old === next) return [];
  return [{ path: ANNOUNCED_PORT, old: String(old), new: String(next) }];
}

export const ANNOUNCED_PORT = "Listen[announced port]";

/** PassEnv replaces what an earlier SetEnv gave a variable, and the other way round. */
function variableOrderChanges(models: Pair<Model>): SettingChange[] {
  const [before, after] = mapPair(models, ({ top }) => conflictingVariables(top.entries));
  return [...before].flatMap(([name, { definition }]) => {
    const winner = after.get(name)?.definition.name ?? definition.name;
    return winner === definition.name
      ? []
      : [{ path: `SetEnv[${truncate(name)}]`, old: `${definition.name} wins`, new: `${winner} wins` }];
  });
}

function topSettingsOf({ release, kind }: Model): string[] {
  return directivesAt(release, kind, "top")
    .filter((definition) => definition.kind !== "listener" && definition.name !== "Include")
    .map(({ setting }) => setting);
}

export function topLevelChanges(models: Pair<Model>): SettingChange[] {
  const [old, next] = models;
  const canDiffer = (name: string): boolean =>
    old.release !== next.release || old.settings.has(name) || next.settings.has(name);
  const settings = unique(models.flatMap((model) => topSettingsOf(model).filter(canDiffer))).flatMap((name) => {
    const field = (model: Model): Field | undefined =>
      settingField(model, findDirective(name, model.release) as Definition, model.settings.get(name) ?? []);
    return compareField(name, mapPair(models, field));
  });
  return [
    ...compareField("Listen", mapPair(models, listenersField)),
    ...announcementChanges(models),
    ...settings,
    ...variableOrderChanges(models),
  ];
}
