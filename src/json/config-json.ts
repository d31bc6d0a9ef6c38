// A config has two JSON forms. The settings form (`ConfigJson`) has its meaning, for people to edit: `Timeout 5m` is
//   { "formatVersion": 1, "settings": { "Timeout": 300 } }
// The tree form (`TreeJson`) has every byte. export/ writes both, and import/ turns the settings form into config
// lines. Every JSON input is read as a `JsonDocument`, and checked against a schema that schemas/ builds from the
// catalog.

import type { FileKind } from "../config/catalog/facts.js";
import type { NodeJson } from "../config/syntax/tree-json.js";
import type { Plain } from "../config/values/plain.js";
import type { DirectiveName, ListName, ValueFor } from "../config/values/value-types.js";
import type { JsonPath } from "../util/error.js";
import type { Encoding } from "../util/source.js";

export const FORMAT_VERSION = 1;

export type SettingsJson = Record<string, Plain | (string | number)[]>;

/**
 * A directive's value in JSON. It is what the editor takes, but a list is always an array, a boolean is true or false,
 * and a mode is a string.
 */
type JsonValueFor<N extends DirectiveName> = N extends ListName
  ? readonly Extract<Extract<ValueFor<N>, readonly unknown[]>[number], string | number>[]
  : Exclude<ValueFor<N>, "Yes" | "No" | "On" | "Off" | (N extends `${string}Perm` ? number : never)>;

/** With `ConfigJson<TypedSettings>`, a misspelt name or a value of the wrong type does not compile. */
export type TypedSettings = { [N in DirectiveName]?: JsonValueFor<N> };

export interface BodyJson<S = SettingsJson> {
  settings?: S;
  /** Config lines that have no form as a setting, written back as they are after the settings. */
  lines?: string[];
}

export interface LimitJson<S = SettingsJson> extends BodyJson<S> {
  /** Words of the tag that name no known method or operation. */
  otherWords?: string[];
}

export interface LocationLimitJson<S = SettingsJson> extends LimitJson<S> {
  methods: string[];
  except?: boolean;
  /** Lines of the Location below this Limit, which do not apply to it. */
  followedBy?: BodyJson<S>;
}

export interface PolicyLimitJson<S = SettingsJson> extends LimitJson<S> {
  operations: string[];
}

export interface LocationJson<S = SettingsJson> extends BodyJson<S> {
  path: string;
  limits?: LocationLimitJson<S>[];
}

export interface PolicyJson<S = SettingsJson> extends BodyJson<S> {
  name: string;
  limits?: PolicyLimitJson<S>[];
}

export interface ConfigJson<S = SettingsJson> extends BodyJson<S> {
  $schema?: string;
  formatVersion: typeof FORMAT_VERSION;
  kind?: FileKind;
  cups?: string;
  encoding?: Encoding;
  /** True if the export added the defaults. Importing leaves out those that the file does not already have. */
  effective?: boolean;
  /** The listeners of `settings` in the order in which cupsd opens them. Given where that matters. */
  listenerOrder?: string[];
  locations?: LocationJson<S>[];
  policies?: PolicyJson<S>[];
  /** With `effective`: the policy that cupsd makes when the file has no default one. Importing ignores it. */
  builtInPolicy?: PolicyJson<S>;
  /** Lines that a later one overrides. They are listed for the record, and importing skips them. */
  overridden?: string[];
}

export interface TreeJson {
  $schema?: string;
  formatVersion: typeof FORMAT_VERSION;
  type: "file";
  encoding: Encoding;
  children: NodeJson[];
}

function formatStep(step: string | number): string {
  if (typeof step === "number") return `[${step}]`;
  return /^[\w$-]+$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
}

export function formatPath(path: JsonPath): string {
  return path.map(formatStep).join("").replace(/^\./, "") || "the document";
}
