// Parses what `expect` says about a directive into constraints. Values are read as cupsd would read them, so
// `"PreserveJobFiles": { "max": "1h" }` is met by 60m and by 3600, and not by Yes, which means no limit.

import { type Definition, DIRECTIVE_FACTS, findDirective } from "../../../config/catalog/directives/definitions.js";
import { RETIRED } from "../../../config/catalog/directives/retired.js";
import type { ValueKind } from "../../../config/catalog/facts.js";
import { findRelease } from "../../../config/catalog/releases/releases.js";
import { whyUnwritable } from "../../../config/model/conf-line.js";
import { INT_MAX } from "../../../config/values/integer.js";
import { endpointsOf } from "../../../config/values/listener.js";
import { formatValue, type Scalar, valueKeys } from "../../../config/values/plain.js";
import { readValue } from "../../../config/values/read-value.js";
import type { Value } from "../../../config/values/value.js";
import type { DirectiveName } from "../../../config/values/value-types.js";
import { isRecord } from "../../../util/arguments.js";
import { badOption } from "../../../util/error.js";
import { escapeControls, quote, truncate } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";

/** What is to take effect for one directive, the default included. */
export interface ValueExpectation {
  /** For a list, exactly these items. */
  value?: Scalar | readonly Scalar[];
  /** For a list, each item is one of these. A listener may be "localhost:*" for any port, or "/*" for any socket. */
  oneOf?: readonly Scalar[];
  noneOf?: readonly Scalar[];
  min?: Scalar;
  max?: Scalar;
  /** Goes into the finding. */
  reason?: string;
}

/** A bare value stands for `{ value }`, and null switches off what an extended file expects. */
export type ValueExpectations = { [name in DirectiveName]?: ValueExpectation | ValueExpectation["value"] | null };

/** A directive's value, or one item of a list, in a form that can be compared. */
export interface ValueItem {
  /** As it was written. */
  text: string;
  /** Equal values have equal keys, however they are spelled. A listener has one key for each of its sockets. */
  keys: string[];
  /** For a number, a time or a size. Infinity where it means no limit. */
  amount: number | undefined;
}

/** A parsed ValueExpectation. */
export interface ValueConstraints {
  definition: Definition;
  /** From `value` or `oneOf`. Undefined if any value is allowed. */
  allowed: ValueItem[] | undefined;
  /** From `noneOf`. */
  forbidden: ValueItem[];
  /** The items that a list must have, from `value`. */
  required: ValueItem[];
  min: ValueItem | undefined;
  max: ValueItem | undefined;
  reason: string | undefined;
}

const EXPECTATION_KEYS = ["value", "oneOf", "noneOf", "min", "max", "reason"];
const NUMERIC_KINDS: readonly ValueKind[] = ["integer", "lenient-integer", "size", "time", "retention"];

export function isNumeric({ kind }: Definition): boolean {
  return NUMERIC_KINDS.includes(kind);
}

export function holdsList({ repeats, kind }: Definition): boolean {
  return repeats || kind === "keywords";
}

/** The directives that `expect` can name: those of the top level that CUPS has not retired. */
export function expectableDirectives(): string[] {
  return Object.keys(DIRECTIVE_FACTS).filter((name) => !DIRECTIVE_FACTS[name]?.places && !(name in RETIRED));
}

/** The entries of `expect` that are about a directive, and are not switched off. */
export function directiveExpectationsOf(expect: ValueExpectations): { name: string; expectation: unknown }[] {
  return Object.entries(expect)
    .map(([name, expectation]) => ({ name, expectation }))
    .filter(({ name, expectation }) => name in DIRECTIVE_FACTS && expectation !== null && expectation !== undefined);
}

export function valueItemOf(value: Value, definition: Definition, text: string): ValueItem {
  const keys =
    value.kind === "listener" ? endpointsOf(value.value).map(({ key }) => key) : valueKeys(value, definition);
  if (typeof value.value !== "number" || !isNumeric(definition)) return { text, keys, amount: undefined };
  const isUnlimited =
    definition.kind === "retention" ? value.value === INT_MAX : definition.zeroIsNoLimit && value.value <= 0;
  return { text, keys, amount: isUnlimited ? Infinity : value.value };
}

function parseItem(given: unknown, definition: Definition): ValueItem {
  if (!["string", "number", "boolean"].includes(typeof given))
    throw badOption(`${truncate(JSON.stringify(given))} is no single value.`);
  const text = formatValue(given as Scalar, definition);
  // cupsd has no wildcard for a port. So "localhost:*" is read with port 631, and the * is put back into the keys.
  const isAnyPort = definition.kind === "listener" && text.endsWith(":*");
  const { value, issues } = readValue(isAnyPort ? text.replace(/\*$/, "631") : text, definition, findRelease());
  const issue = issues.find(({ equivalent }) => !equivalent);
  if (issue || !value) throw badOption(`${issue?.message}${didYouMean(issue?.better && truncate(issue.better))}`);
  if (whyUnwritable(text)) throw badOption(`${quote(text)} ${whyUnwritable(text)}.`);
  const item = valueItemOf(value, definition, text);
  return isAnyPort ? { ...item, keys: item.keys.map((key) => key.replace(/631$/, "*")) } : item;
}

/** True if one of `items` has the key. For a listener, a * at the end of an item's key matches any ending. */
function hasKey(items: readonly ValueItem[], key: string, { kind }: Definition): boolean {
  const matches = (pattern: string): boolean => {
    const isWildcard = kind === "listener" && pattern.endsWith("*");
    return isWildcard ? key.startsWith(pattern.slice(0, -1)) : pattern === key;
  };
  return items.some(({ keys }) => keys.some(matches));
}

/** True if `items` together have every key of `item`. */
export function isCoveredBy(item: ValueItem, items: readonly ValueItem[], definition: Definition): boolean {
  return item.keys.every((key) => hasKey(items, key, definition));
}

export function isAllowedBy(item: ValueItem, { definition, allowed, forbidden, min, max }: ValueConstraints): boolean {
  if (item.keys.some((key) => hasKey(forbidden, key, definition))) return false;
  if (allowed && !isCoveredBy(item, allowed, definition)) return false;
  const { amount = 0 } = item;
  return amount >= (min?.amount ?? -Infinity) && amount <= (max?.amount ?? Infinity);
}

function isSatisfiable(constraints: ValueConstraints): boolean {
  const { definition, allowed, required, min, max } = constraints;
  const isAllowed = (item: ValueItem): boolean => isAllowedBy(item, constraints);
  if (holdsList(definition)) return required.every(isAllowed);
  if (allowed) return allowed.some(isAllowed);
  return !min || !max || isAllowed(min) || isAllowed(max);
}

function validateConstraints(constraints: ValueConstraints): void {
  const { definition, min, max } = constraints;
  if ((min ?? max) && !isNumeric(definition))
    throw badOption("min and max are for numbers, times and sizes. Use oneOf.");
  if (max?.amount === Infinity) throw badOption(`${max.text} means no limit here, so as a max it allows everything.`);
  if (!isSatisfiable(constraints)) throw badOption("No value meets all of this.");
}

/** Parses the expectation for the directive `name`. Throws an error that names the mistake if it is invalid. */
export function parseConstraints(name: string, expectation: unknown): ValueConstraints {
  const definition = findDirective(name, findRelease()) as Definition;
  const fields = isRecord(expectation) ? expectation : { value: expectation };
  const unknownKey = Object.keys(fields).find((key) => !EXPECTATION_KEYS.includes(key));
  if (unknownKey !== undefined) {
    const hint = didYouMean(closestMatch(unknownKey, EXPECTATION_KEYS));
    throw badOption(`There is no key ${quote(unknownKey)} here.${hint}`);
  }
  const { value, oneOf, noneOf, min, max, reason } = fields;
  if ((value ?? oneOf ?? noneOf ?? min ?? max) === undefined)
    throw badOption("Give a value, or oneOf, noneOf, min or max.");
  if (value !== undefined && oneOf !== undefined) throw badOption("Give value or oneOf, not both.");
  if (Array.isArray(value) && !holdsList(definition))
    throw badOption(`${name} holds one value. For a choice, write oneOf.`);

  const parseItems = (oneOrMany: unknown): ValueItem[] =>
    [oneOrMany ?? []].flat().map((given) => parseItem(given, definition));
  const [minItem] = parseItems(min);
  const [maxItem] = parseItems(max);
  const allowed = value ?? oneOf;
  const constraints: ValueConstraints = {
    definition,
    allowed: allowed === undefined ? undefined : parseItems(allowed),
    forbidden: parseItems(noneOf),
    required: holdsList(definition) ? parseItems(value) : [],
    // A min of 0 allows every value, even for a directive where 0 means no limit.
    min: minItem?.text === "0" ? undefined : minItem,
    max: maxItem,
    reason: reason === undefined ? undefined : escapeControls(String(reason)),
  };
  validateConstraints(constraints);
  return constraints;
}
