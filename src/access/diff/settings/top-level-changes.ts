// Compares the directives outside all blocks, by the values that take effect.

import { type Definition, directivesAt, findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Model, ParsedEntry } from "../../../config/model/model.js";
import { effectiveEntries } from "../../../config/model/overrides.js";
import { announcedListener, bindingOf } from "../../../config/model/settings/binding.js";
import { defaultValue, describeValue, valueKeys } from "../../../config/values/plain.js";
import { groupBy, memoize, unique } from "../../../util/collections.js";
import { readable } from "../../../util/source.js";
import { toByteString } from "../../decide/request/request-path.js";
import { mapPair, type Pair } from "../pair.js";
import { ANNOUNCED_PORT_PATH, type ComparedValue, compareValues, type SettingChange } from "./setting-changes.js";
import { variableOrderChanges, variableValueChanges } from "./variable-changes.js";
import { areEntriesWrittenAlike } from "./written-alike.js";

/** In SSLOptions, the last word about each TLS version limit wins, and None clears the flags before it. */
function sslOptionsKey(words: readonly string[]): string {
  const lastMatching = (pattern: RegExp): string => words.findLast((word) => pattern.test(word)) ?? "";
  // DenyTLS1.0 is another name for MinTLS1.1, and MinTLS1.0 is the default.
  const minVersion = lastMatching(/^MinTLS|SSL3|^DenyTLS/)
    .replace("DenyTLS1.0", "MinTLS1.1")
    .replace("MinTLS1.0", "");
  const maxVersion = lastMatching(/^MaxTLS/);
  const afterNone = words.slice(words.lastIndexOf("None") + 1);
  const flags = afterNone.filter((word) => !/TLS1|SSL3|NoEmpty/.test(word));
  return [minVersion, maxVersion, ...unique(flags).sort()].join();
}

/** Key for the words of a setting. For most settings, their order and any repeats make no difference. */
function wordsKey(words: readonly string[], { setting }: Definition): string {
  if (setting === "SSLOptions") return sslOptionsKey(words);
  if (setting === "BrowseLocalProtocols") {
    const hasProtocol = words.some((word) => word !== "none");
    return String(hasProtocol);
  }
  // A word such as -config undoes an earlier one.
  const orderMatters = setting === "FatalErrors" && words.some((word) => word.startsWith("-"));
  return (orderMatters ? words : unique(words).sort()).join("\n");
}

/** The value that the entries give a setting, or else its default. Undefined if it has neither. */
export function settingValue(
  model: Model,
  definition: Definition,
  entries: readonly ParsedEntry[],
): ComparedValue | undefined {
  const written = effectiveEntries(entries).map(({ value }) => value);
  const isDefault = written.length === 0;
  const values = isDefault ? [defaultValue(definition, model.release) ?? []].flat() : written;
  if (values.length === 0) return undefined;
  const words = values.flatMap((value) => valueKeys(value, definition));
  const text = values.map(describeValue).join(", ") + (isDefault ? " (default)" : "");
  // Two files may be read in different encodings, and cupsd sees only their bytes.
  const encoding = entries[0]?.statement.document.encoding ?? "utf-8";
  return { key: toByteString(wordsKey(words, definition), encoding), text: readable(text, encoding) };
}

/** All Listen, Port, SSLListen and SSLPort lines as one value. They are compared by the sockets that they open. */
function listenersValue(model: Model): ComparedValue {
  const { failed } = bindingOf(model);
  const socketsByLine = groupBy(model.listeners, ({ entry }) => entry);
  const texts = [...socketsByLine].map(([entry, sockets]) => {
    const text = describeValue(entry.value) + (sockets[0].tls ? " (TLS)" : "");
    const failures = sockets.filter((socket) => failed.has(socket)).length;
    if (failures === 0) return text;
    return failures === sockets.length ? `${text} (not opened)` : `${text} (partly opened)`;
  });
  const keys = model.listeners.map(
    (socket) => socket.key + (socket.tls ? " TLS" : "") + (failed.has(socket) ? " lost" : ""),
  );
  return { key: keys.sort().join("\n"), text: texts.join(", ") || "none" };
}

/**
 * The order of the listeners decides which port cupsd announces to clients, so merely reordering them can change it.
 */
function announcedPortChanges(models: Pair<Model>): SettingChange[] {
  const [before, after] = mapPair(models, (model) => announcedListener(model)?.port);
  if (before === undefined || after === undefined || before === after) return [];
  return [{ path: ANNOUNCED_PORT_PATH, old: String(before), new: String(after) }];
}

/** The top-level settings of a model's release. Listeners are compared apart, and Include has no value of its own. */
function settingNames({ release, kind }: Model): string[] {
  return directivesAt(release, kind, "top")
    .filter((definition) => definition.kind !== "listener" && definition.name !== "Include")
    .map(({ setting }) => setting);
}

function compareSetting(models: Pair<Model>, name: string): SettingChange[] {
  if (name === "SetEnv") return variableValueChanges(models);
  const values = mapPair(models, (model) => {
    const definition = findDirective(name, model.release) as Definition;
    return settingValue(model, definition, model.settings.get(name) ?? []);
  });
  return compareValues(name, values);
}

/** Within one release, a setting can differ only if its lines do. */
function settingsThatMayDiffer(models: Pair<Model>): string[] {
  const [before, after] = models;
  if (before.release !== after.release) return unique(models.flatMap(settingNames));
  const written = [...before.settings.keys(), ...after.settings.keys()];
  const rewritten = written.filter(
    (name) => !areEntriesWrittenAlike(before.settings.get(name) ?? [], after.settings.get(name) ?? []),
  );
  return rewritten.length === 0 ? [] : unique(settingNames(before)).filter((name) => rewritten.includes(name));
}

export function topLevelChanges(models: Pair<Model>): SettingChange[] {
  return [
    ...compareValues(
      "Listen",
      mapPair(models, (model) => memoize(model, listenersValue)),
    ),
    ...announcedPortChanges(models),
    ...settingsThatMayDiffer(models).flatMap((name) => compareSetting(models, name)),
    ...variableOrderChanges(models),
  ];
}
