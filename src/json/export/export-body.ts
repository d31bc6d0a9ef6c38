import type { Release } from "../../config/catalog/releases/releases.js";
import { applyAccessLine, emptyAccessRules } from "../../config/model/access-rules.js";
import { escapeValue, whyUnwritable } from "../../config/model/conf-line.js";
import {
  type AccessRules,
  type Entry,
  isParsedEntry,
  type ParsedEntry,
  type Section,
} from "../../config/model/model.js";
import { conflictingVariables, effectiveEntries } from "../../config/model/overrides.js";
import { environmentVariablesOf } from "../../config/model/read/top-level.js";
import { isNetworkListener } from "../../config/model/settings/binding.js";
import { contentOf } from "../../config/syntax/tree.js";
import { type Endpoint, endpointsOf } from "../../config/values/listener.js";
import { type Plain, valueKeys } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import { isTls } from "../../edit/lines/target.js";
import { plainOf } from "../../edit/lookup.js";
import { groupBy, unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import type { BodyJson, SettingsJson } from "../config-json.js";
import { orderSettings, valueTexts } from "../import/render.js";

const AUTH_DIRECTIVES = ["AuthType", "AuthClass", "AuthGroupName", "Require"];

/**
 * Key for the setting that a line writes. Lines with one key affect each other, so they are exported in the same form.
 */
export function exportGroupKey({ definition, statement }: Entry): string {
  return definition?.setting ?? asciiLower(statement.keyword);
}

/** A longer tag is rebuilt from what cupsd reads of it. */
const MAX_VERBATIM_TAG_LENGTH = 600;

/** The line as cupsd sees it. A tag keeps the white space after it, which may be why cupsd does not take it. */
export function rawLine({ statement: { document, node, keyword, value } }: Entry, release: Release): string {
  if (node.type === "tag" && node.end - node.start < MAX_VERBATIM_TAG_LENGTH) {
    const end = node.comment?.start ?? node.end - node.eol.length;
    const text = document.text.slice(contentOf(node).start, end);
    return text.split("\0", 1)[0] ?? "";
  }
  return escapeValue(value === null ? keyword : `${keyword} ${value}`, release.traits)
    .replaceAll("\n", "\\n")
    .replaceAll("\r", "\\r");
}

/** Whether the line can be written again from its typed value, with the same meaning. */
export function hasSettingForm(entry: Entry, release: Release): entry is ParsedEntry {
  if (!isParsedEntry(entry) || entry.definition.deprecated || entry.definition.name === "Include") return false;
  const { definition, value, issues, statement } = entry;
  if (
    issues.some(({ type }) => type !== "misread") ||
    whyUnwritable(escapeValue(statement.value ?? "", release.traits))
  )
    return false;
  if (issues.length === 0) return true;
  const texts = valueTexts(plainOf([entry]) as Plain, definition);
  const keysAfterImport = texts.flatMap((text) => {
    const read = readValue(text, definition, release);
    return read.value ? valueKeys(read.value, definition) : [undefined];
  });
  return texts.length > 0 && keysAfterImport.join("\n") === valueKeys(value, definition).join("\n");
}

function settingsOf(entries: readonly ParsedEntry[]): SettingsJson {
  const groups = [...groupBy(entries, exportGroupKey).values()];
  return Object.fromEntries(groups.map((group) => [group.at(-1)?.definition.name, plainOf(group)]));
}

/** Whether AuthType and Require give the same result in the order that importing writes them. */
function survivesReordering(auth: readonly ParsedEntry[], section: Section, release: Release): boolean {
  const kept = effectiveEntries(auth);
  const reordered = orderSettings(settingsOf(kept), release).flatMap(([name]) =>
    kept.filter(({ definition }) => definition.name === name),
  );
  // A Limit inherits the auth level of its Location, so every starting level has to be tried.
  return (["anonymous", "user", "group"] as const).every((level) => {
    const rulesAfter = (entries: readonly ParsedEntry[]): AccessRules => {
      const rules: AccessRules = { ...emptyAccessRules(section), level };
      for (const entry of entries) applyAccessLine(rules, entry, release.traits);
      return rules;
    };
    const written = rulesAfter(auth);
    const imported = rulesAfter(reordered);
    return written.authType === imported.authType && written.level === imported.level;
  });
}

function socketsOf(entries: readonly Entry[]): (Endpoint & { entry: Entry })[] {
  return entries.flatMap((entry) =>
    entry.value?.kind === "listener" ? endpointsOf(entry.value.value).map((socket) => ({ ...socket, entry })) : [],
  );
}

function differIn<T>(items: readonly T[], keyOf: (item: T) => unknown): boolean {
  return unique(items.map(keyOf)).length > 1;
}

/**
 * Whether the order of listeners matters across directives, such as Port and Listen. The first network listener
 * decides the port that is announced, and of a wildcard and a single address on one port only the first opens.
 */
export function listenerOrderMatters(entries: readonly Entry[]): boolean {
  const sockets = socketsOf(entries);
  const directiveOf = ({ entry }: { entry: Entry }): string => exportGroupKey(entry);
  const onNetwork = sockets.filter(isNetworkListener);
  if (differIn(onNetwork, ({ port }) => port) && differIn(onNetwork, directiveOf)) return true;
  return [...groupBy(sockets, ({ port }) => port).values()].some(
    (samePort) => differIn(samePort, directiveOf) && differIn(samePort, ({ scope }) => scope === "everywhere"),
  );
}

/** Lines whose order counts, and that the settings cannot keep in order. */
function mustStayLines(entries: readonly Entry[], rawKeys: ReadonlySet<string>): Entry[] {
  const sockets = socketsOf(entries);
  // Of two listeners for one address the first wins, and only one of them may have TLS.
  const disagreesOnTls = [...groupBy(sockets, ({ key }) => key).values()].some((sameAddress) =>
    differIn(sameAddress, ({ entry }) => isTls(entry)),
  );
  const mixesForms = sockets.some(({ entry }) => rawKeys.has(exportGroupKey(entry))) && listenerOrderMatters(entries);
  const variables =
    conflictingVariables(entries).size > 0
      ? entries.filter(isParsedEntry).filter((entry) => environmentVariablesOf(entry).length > 0)
      : [];
  return [...(disagreesOnTls || mixesForms ? sockets.map(({ entry }) => entry) : []), ...variables];
}

/**
 * Exports the directives of a block or of the top level. A setting goes to `settings` if importing it gives the same
 * meaning, and otherwise to `lines` as text. Overridden lines are appended to `overridden`.
 */
export function exportBody(entries: readonly Entry[], release: Release, overridden: string[]): BodyJson {
  const rawKeys = new Set(entries.filter((entry) => !hasSettingForm(entry, release)).map(exportGroupKey));
  const auth = entries.filter(({ definition }) => AUTH_DIRECTIVES.includes(definition?.name ?? ""));
  if (
    auth.some((entry) => rawKeys.has(exportGroupKey(entry))) ||
    (auth[1] && !survivesReordering(auth.filter(isParsedEntry), auth[1].section, release))
  ) {
    for (const name of AUTH_DIRECTIVES) rawKeys.add(name);
  }

  // A line after an Include may override the included file, so it has to stay after it.
  const include = entries.findIndex(({ definition }) => definition?.name === "Include");
  for (const entry of include < 0 ? [] : entries.slice(include)) rawKeys.add(exportGroupKey(entry));
  for (const entry of mustStayLines(entries, rawKeys)) rawKeys.add(exportGroupKey(entry));
  const isRaw = (entry: Entry): boolean => rawKeys.has(exportGroupKey(entry));

  const typed = entries.filter((entry): entry is ParsedEntry => !isRaw(entry));
  const effective = new Set(effectiveEntries(typed));
  for (const entry of typed)
    if (!effective.has(entry)) overridden.push(`line ${entry.statement.node.line}: ${rawLine(entry, release)}`);
  const lines = entries.filter(isRaw).map((entry) => rawLine(entry, release));
  return { settings: settingsOf([...effective]), ...(lines.length > 0 ? { lines } : {}) };
}
