// Turns the settings form of the JSON into config lines. Each line remembers its place in the JSON, so that a problem with
// the line can be reported there. comments.ts brings the comments of a JSONC file along.
//
// For example, { "settings": { "LogLevel": "warn" } } gives the line "LogLevel warn", with the path settings.LogLevel.

import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import { escapeValue } from "../../config/model/conf-line.js";
import type { Model } from "../../config/model/model.js";
import { defaultValue, formatValue, type Plain, sameValue } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import { writeTag, writeValue } from "../../edit/lines/write-value.js";
import type { JsonPath } from "../../util/error.js";
import { badOption, CupsconfError, type JsonIssue, messageOf } from "../../util/error.js";
import { checkSize, LIMITS, limitExceeded } from "../../util/limits.js";
import type { BodyJson, ConfigJson, LimitJson, SettingsJson } from "../config-json.js";
import type { JsonDocument } from "../json-document.js";

/** A line of the config, with the place in the JSON that it came from. */
export interface RenderedLine {
  text: string;
  path: JsonPath;
  /** True if the line comes from a `lines` array, and is written as it is. */
  raw?: boolean;
  /** The items of an array that share this line, in their order. */
  items?: { text: string; path: JsonPath }[];
}

const WRITTEN_OUT = "Written out from the settings form, the config";

/** A longer list is written with one item to a line. */
const MAX_LIST_LENGTH = 400;

/** The key that holds the argument of a block's tag. A Limit's comes from several keys. */
const ARGUMENT_KEYS: Readonly<Record<string, string>> = { Location: "path", Policy: "name" };

/** Thrown for values that no config line can hold. `issues` has them all. */
export class RenderError extends CupsconfError {
  constructor(issues: readonly JsonIssue[]) {
    super("invalid-json", issues.map(({ message }) => message).join("\n"), { issues });
  }
}

/** The text of each line that a setting becomes. */
export function valueTexts(value: SettingsJson[string], definition: Definition): string[] {
  if (!Array.isArray(value)) return [formatValue(value, definition)];
  const items = value.map(String);
  if (definition.kind !== "list" && definition.kind !== "keywords") return items;
  const joined = formatValue(items as Plain, definition);
  if (definition.kind === "keywords") return [joined];
  if (items.length === 0) return [];
  return joined.length < MAX_LIST_LENGTH ? [joined] : items.map((item) => formatValue([item], definition));
}

/**
 * The settings in the order to write them. The order of AuthType and Require matters, so it does not depend on the
 * JSON's.
 */
export function orderSettings(settings: SettingsJson, release: Release): [string, SettingsJson[string]][] {
  const entries = Object.entries(settings);
  const authTypeIndex = entries.findIndex(([name]) => name === "AuthType");
  const requireIndex = entries.findIndex(([name]) => name === "Require");
  if (authTypeIndex < 0 || requireIndex < 0) return entries;
  // Where Require cannot change the auth level that AuthType has set, Require group works only if it comes first.
  const needsRequireFirst =
    release.traits.requireKeepsLevel && settings.AuthType !== "None" && /^group/i.test(String(settings.Require));
  const hasRequireFirst = requireIndex < authTypeIndex;
  if (hasRequireFirst === needsRequireFirst) return entries;
  const later = entries.splice(Math.max(authTypeIndex, requireIndex), 1);
  entries.splice(Math.min(authTypeIndex, requireIndex), 0, ...later);
  return entries;
}

function isDefault(text: string, definition: Definition, release: Release): boolean {
  const { value } = readValue(text, definition, release);
  const usual = defaultValue(definition, release);
  return value !== undefined && usual !== undefined && sameValue(value, usual, definition);
}

/**
 * Sorts the listener lines by `listenerOrder`, since JSON keys have no order. Listeners that it does not name go last.
 */
function orderListeners(lines: RenderedLine[], order: readonly string[], release: Release): void {
  const isListener = ({ path, raw }: RenderedLine): boolean =>
    !raw && findDirective(String(path[1]), release)?.kind === "listener";
  const ranks = new Map(
    [...order.entries()].reverse().map(([rank, text]) => [escapeValue(text, release.traits), rank]),
  );
  const rankOf = ({ text }: RenderedLine): number => ranks.get(text) ?? order.length;
  const sorted = lines
    .filter(isListener)
    .sort((a, b) => rankOf(a) - rankOf(b))
    .reverse();
  for (const [index, line] of lines.entries()) if (isListener(line)) lines[index] = sorted.pop() ?? line;
}

/** Turns the settings form into config lines. */
export function render(
  json: ConfigJson,
  release: Release,
  keepDefault: (name: string) => boolean = () => false,
): RenderedLine[] {
  const lines: RenderedLine[] = [];
  const issues: JsonIssue[] = [];

  /** Adds a line. If its text cannot be written, the value at `valuePath` is to blame. */
  function add(line: Omit<RenderedLine, "text">, depth: number, make: () => string, valuePath = line.path): void {
    if (lines.length > LIMITS.lines) throw limitExceeded(`${WRITTEN_OUT} has more than ${LIMITS.lines} lines`);
    try {
      lines.push({ ...line, text: "  ".repeat(depth) + make() });
    } catch (error) {
      issues.push({ path: valuePath, message: messageOf(error) });
    }
  }

  function addBody({ settings = {}, lines: rawLines = [] }: BodyJson, path: JsonPath, depth: number): void {
    for (const [name, value] of orderSettings(settings, release)) {
      const definition = findDirective(name, release) as Definition;
      const texts = valueTexts(value, definition);
      if (
        json.effective &&
        depth === 0 &&
        !keepDefault(definition.setting) &&
        texts.every((text) => isDefault(text, definition, release))
      )
        continue;
      const settingPath = [...path, "settings", name];
      const items = Array.isArray(value)
        ? value.map((item, at) => ({ text: String(item), path: [...settingPath, at] }))
        : [];
      for (const [index, text] of texts.entries()) {
        const ownItem = texts.length === items.length ? items[index] : undefined;
        const line = ownItem ? { path: ownItem.path } : { path: settingPath, items };
        add(line, depth, () => (text === "" ? name : `${name} ${writeValue(text, release)}`));
      }
    }
    for (const [index, text] of rawLines.entries())
      add({ path: [...path, "lines", index], raw: true }, depth, () => text);
  }

  function addBlock(
    kind: string,
    argument: string,
    body: BodyJson,
    path: JsonPath,
    depth: number,
    addInner?: () => void,
  ): void {
    if (lines.length > 0 && !lines.at(-1)?.text.match(/^ *<[^/]/)) lines.push({ text: "", path });
    const argumentKey = ARGUMENT_KEYS[kind];
    add({ path }, depth, () => writeTag(kind, argument, release), argumentKey ? [...path, argumentKey] : path);
    addBody(body, path, depth + 1);
    addInner?.();
    add({ path }, depth, () => `</${kind}>`);
  }

  const words = (known: string[], { otherWords = [] }: LimitJson): string => [...known, ...otherWords].join(" ");
  addBody(json, [], 0);
  orderListeners(lines, json.listenerOrder ?? [], release);
  for (const [index, location] of (json.locations ?? []).entries()) {
    addBlock("Location", location.path, location, ["locations", index], 0, () => {
      for (const [at, limit] of (location.limits ?? []).entries()) {
        const path = ["locations", index, "limits", at];
        addBlock(limit.except ? "LimitExcept" : "Limit", words(limit.methods, limit), limit, path, 1);
        addBody(limit.followedBy ?? {}, [...path, "followedBy"], 1);
      }
    });
  }
  for (const [index, policy] of (json.policies ?? []).entries()) {
    addBlock("Policy", policy.name, policy, ["policies", index], 0, () => {
      for (const [at, limit] of (policy.limits ?? []).entries())
        addBlock("Limit", words(limit.operations, limit), limit, ["policies", index, "limits", at], 1);
    });
  }
  if (issues.length > 0) throw new RenderError(issues);
  return lines;
}

export function joinLines(lines: readonly RenderedLine[]): string {
  const config = lines.map(({ text }) => `${text}\n`).join("");
  // Indents and blank lines can take it past a limit that the input is within.
  checkSize(config, WRITTEN_OUT);
  return config;
}

/** The file that JSON is rendered for. An export's default values are written only where `settings` has them too. */
export type RenderTarget = Pick<Model, "kind" | "release" | "settings">;

export function renderFor(json: ConfigJson, { kind, release, settings }: RenderTarget): RenderedLine[] {
  if ((json.kind ?? kind) !== kind) throw badOption(`The JSON describes a ${json.kind}, and the file is a ${kind}.`);
  return render(json, release, (setting) => settings.has(setting));
}

/** Renders a valid JSON document for a file. An error names its line in the JSON. */
export function renderOntoFile(document: JsonDocument, json: ConfigJson, target: RenderTarget): RenderedLine[] {
  try {
    return renderFor(json, target);
  } catch (error) {
    throw error instanceof RenderError ? document.error(error.issues) : error;
  }
}
