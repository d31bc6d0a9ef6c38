// What `expect` says of a directive, read as cupsd would read the same values.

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
import { joinList } from "../../../util/english.js";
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

/** One value of an expectation, or one item of a list. */
export interface Named {
  text: string;
  /** One for each socket of a listener. */
  keys: string[];
  /** For a number, a time or a size. Infinity where it means no limit. */
  amount: number | undefined;
}

export interface Bounds {
  definition: Definition;
  allowed: Named[] | undefined;
  forbidden: Named[];
  required: Named[];
  min: Named | undefined;
  max: Named | undefined;
  reason: string | undefined;
}

const CLAUSES = ["value", "oneOf", "noneOf", "min", "max", "reason"];
const MEASURED: readonly ValueKind[] = ["integer", "lenient-integer", "size", "time", "retention"];

export function isMeasured({ kind }: Definition): boolean {
  return MEASURED.includes(kind);
}

export function holdsList({ repeats, kind }: Definition): boolean {
  return repeats || kind === "keywords";
}

/** The directives that `expect` can name. */
export function expectable(): string[] {
  return Object.keys(DIRECTIVE_FACTS).filter((name) => !DIRECTIVE_FACTS[name]?.places && !(name in RETIRED));
}

export function namedOf(value: Value, definition: Definition, text: string): Named {
  const keys =
    value.kind === "listener" ? endpointsOf(value.value).map(({ key }) => key) : valueKeys(value, definition);
  if (typeof value.value !== "number" || !isMeasured(definition)) return { text, keys, amount: undefined };
  const isEndless =
    definition.kind === "retention" ? value.value === INT_MAX : definition.zeroIsNoLimit && value.value <= 0;
  return { text, keys, amount: isEndless ? Infinity : value.value };
}

function readNamed(given: unknown, definition: Definition): Named {
  if (!["string", "number", "boolean"].includes(typeof given))
    throw badOption(`${truncate(JSON.stringify(given))} is no single value.`);
  const text = formatValue(given as Scalar, definition);
  const isAnyPort = definition.kind === "listener" && text.endsWith(":*");
  const { value, issues } = readValue(isAnyPort ? text.replace(/\*$/, "631") : text, definition, findRelease());
  const issue = issues.find(({ equivalent }) => !equivalent);
  if (issue || !value) throw badOption(`${issue?.message}${didYouMean(issue?.better && truncate(issue.better))}`);
  if (whyUnwritable(text)) throw badOption(`${quote(text)} ${whyUnwritable(text)}.`);
  const named = namedOf(value, definition, text);
  return isAnyPort ? { ...named, keys: named.keys.map((key) => key.replace(/631$/, "*")) } : named;
}

/** Whether all of `item` is among `some`. For a listener, a * at the end of a key stands for the rest. */
export function isAmong(item: Named, some: readonly Named[], { kind }: Definition): boolean {
  const fits = (pattern: string, key: string): boolean =>
    pattern === key || (kind === "listener" && pattern.endsWith("*") && key.startsWith(pattern.slice(0, -1)));
  return item.keys.every((key) => some.some(({ keys }) => keys.some((pattern) => fits(pattern, key))));
}

export function isAllowedBy(item: Named, { definition, allowed, forbidden, min, max }: Bounds): boolean {
  const { amount = 0, keys } = item;
  if (keys.some((key) => isAmong({ ...item, keys: [key] }, forbidden, definition))) return false;
  return (
    (!allowed || isAmong(item, allowed, definition)) &&
    amount >= (min?.amount ?? -Infinity) &&
    amount <= (max?.amount ?? Infinity)
  );
}

function refuseImpossible(bounds: Bounds): void {
  const { definition, allowed, required, min, max } = bounds;
  if ((min ?? max) && !isMeasured(definition))
    throw badOption("min and max are for numbers, times and sizes. Use oneOf.");
  if (max?.amount === Infinity) throw badOption(`${max.text} means no limit here, so as a max it allows everything.`);
  const candidates = allowed ?? (min && max ? [min, max] : undefined);
  const isPossible = holdsList(definition)
    ? required.every((item) => isAllowedBy(item, bounds))
    : (candidates?.some((item) => isAllowedBy(item, bounds)) ?? true);
  if (!isPossible) throw badOption("No value meets all of this.");
}

/** Throws a message that names the mistake. */
export function boundsOf(name: string, given: unknown): Bounds {
  const definition = findDirective(name, findRelease()) as Definition;
  const clauses = isRecord(given) ? given : { value: given };
  const stray = Object.keys(clauses).find((key) => !CLAUSES.includes(key));
  if (stray !== undefined)
    throw badOption(`There is no key ${quote(stray)} here.${didYouMean(closestMatch(stray, CLAUSES))}`);
  const { value, oneOf, noneOf, min, max, reason } = clauses;
  if ((value ?? oneOf ?? noneOf ?? min ?? max) === undefined)
    throw badOption("Give a value, or oneOf, noneOf, min or max.");
  if (value !== undefined && oneOf !== undefined) throw badOption("Give value or oneOf, not both.");
  if (Array.isArray(value) && !holdsList(definition))
    throw badOption(`${name} holds one value. For a choice, write oneOf.`);
  const all = (some: unknown): Named[] => [some ?? []].flat().map((one) => readNamed(one, definition));
  const [[least], [most]] = [all(min), all(max)];
  const bounds: Bounds = {
    definition,
    allowed: (value ?? oneOf) === undefined ? undefined : all(value ?? oneOf),
    forbidden: all(noneOf),
    required: holdsList(definition) ? all(value) : [],
    // As the least, 0 is just 0.
    min: least?.text === "0" ? undefined : least,
    max: most,
    reason: reason === undefined ? undefined : escapeControls(String(reason)),
  };
  refuseImpossible(bounds);
  return bounds;
}

/** As it follows "asks for". */
export function describeBounds({ allowed, forbidden, required, min, max, definition }: Bounds): string {
  const shown = ({ text }: Named): string => truncate(text);
  const words = (some: readonly Named[], joiner: "and" | "or"): string => joinList(some.map(shown), joiner, 6);
  const only = holdsList(definition) && required.length === 0 ? "only " : "";
  const parts = [
    allowed && (allowed.length === 0 ? "none" : only + words(allowed, required.length > 0 ? "and" : "or")),
    min && `at least ${min.text}`,
    max && `at most ${max.text}`,
    forbidden.length > 0 && `no ${words(forbidden, "or")}`,
  ];
  return joinList(parts.filter((part) => typeof part === "string"));
}
