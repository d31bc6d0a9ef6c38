import { unique } from "../../util/collections.js";
import { truncate } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import type { Release } from "../catalog/releases/releases.js";
import { describeHost, hostKey } from "./host-pattern.js";
import { INT_MAX, writeMode } from "./integer.js";
import { describeListener } from "./listener.js";
import { readValue } from "./read-value.js";
import { quoteName } from "./require.js";
import { describeTime } from "./time.js";
import type { Value } from "./value.js";

export type Scalar = string | number | boolean;

/** A value as programs and JSON see it. */
export type Plain = Scalar | string[];

/**
 * Converts a value to its JSON form. Listeners and hosts keep their spelling, from `written`. Modes are octal strings.
 */
export function toPlain(value: Value, definition: Definition, written: string): Plain {
  switch (value.kind) {
    case "time":
      if (definition.kind === "retention" && value.value === INT_MAX) return true;
      if (definition.kind === "retention" && value.value === 0) return false;
      return value.value;
    case "mode":
      return writeMode(value.value);
    case "listener":
      return [written];
    case "hosts":
      return value.value.map(({ word }) =>
        asciiLower(word.text).startsWith("from")
          ? written.slice(written.slice(0, word.start).search(/(?:from[ \t]+)?$/i), word.end)
          : word.text,
      );
    case "require":
      return [[value.value.type, ...value.value.names.map(quoteName)].join(" ")];
    case "variable":
      return [`${value.value.name} ${value.value.value}`];
    case "list":
      return [...value.value];
    default:
      return value.value;
  }
}

/** A JSON value as it is written after the directive's name. */
export function formatValue(plain: Plain, definition: Definition): string {
  if (typeof plain === "boolean") return plain ? "Yes" : "No";
  if (typeof plain === "number") {
    if (definition.name.endsWith("Perm")) return writeMode(plain);
    return Number.isInteger(plain) ? BigInt(plain).toString() : String(plain);
  }
  if (typeof plain === "string") return plain;
  if (definition.name === "SystemGroup")
    return plain.map((name) => (/^["']/.test(name) ? name : quoteName(name))).join(" ");
  return plain.join(definition.separator === "comma" ? "," : " ");
}

export function defaultValue(definition: Definition, release: Release): Value | undefined {
  return definition.default === undefined ? undefined : readValue(definition.default, definition, release).value;
}

/**
 * Comparison key for a word of JobPrivateAccess and its like. cupsd compares names with strcmp, and ignores letter
 * case only in default, @OWNER and @SYSTEM.
 */
export function privacyKey(word: string, { name }: Definition): string {
  if (asciiLower(word) === "default") return "default";
  return name.endsWith("Access") && /^@(?:owner|system)$/i.test(word) ? word.toUpperCase() : word;
}

/**
 * Comparison keys for a value, one for each item of a list. Values that cupsd cannot distinguish have the same keys.
 */
export function valueKeys(value: Value, definition: Definition): string[] {
  switch (value.kind) {
    case "list":
      if (definition.name === "ServerAlias") return value.value.map(asciiLower);
      return definition.places.includes("policy")
        ? value.value.map((word) => privacyKey(word, definition))
        : value.value;
    case "listener":
      return [describeListener(value.value)];
    case "hosts":
      return value.value.map(hostKey);
    case "require": {
      const level = value.value.type === "group" ? "group" : "user";
      const names = value.value.names.map((name) => (/^@(?:owner|system)$/i.test(name) ? name.toUpperCase() : name));
      return names.length === 0 ? [level] : names.map((name) => `${level} ${name}`);
    }
    case "variable":
      return [`${value.value.name} ${value.value.value}`];
    default:
      return [definition.name === "DefaultPolicy" ? asciiLower(String(value.value)) : String(value.value)];
  }
}

export function sameValue(a: Value, b: Value, definition: Definition): boolean {
  return valueKeys(a, definition).join("\n") === valueKeys(b, definition).join("\n");
}

/** A value for a message, such as "1 minute". */
export function describeValue(value: Value): string {
  switch (value.kind) {
    case "boolean":
      return value.value ? "Yes" : "No";
    case "time":
      return describeTime(value.value);
    case "size":
      return `${value.value} bytes`;
    case "mode":
      return writeMode(value.value);
    case "list":
      return unique(value.value).map(truncate).join(", ") || "none";
    case "listener":
      return truncate(describeListener(value.value));
    case "hosts":
      return value.value.map((pattern) => truncate(describeHost(pattern))).join(", ") || "nobody";
    case "require":
      return [value.value.type, ...value.value.names.map((name) => truncate(quoteName(name)))].join(" ");
    case "variable":
      return truncate(`${value.value.name}=${value.value.value}`);
    default:
      return truncate(String(value.value)) || "empty";
  }
}
