import { badOption } from "./error.js";
import { asciiLower, closestMatch, didYouMean, listOf, quote } from "./words.js";

// Programs in plain JavaScript get no help from the types, so the library checks what it is given.

/** A type, and its name to follow "must be". */
export interface ArgumentType {
  name: string;
  has(value: unknown): boolean;
}

/** The kinds of the known keys of an object. Other keys are left alone, unless they are a slip for one. */
export type Shape<T> = { readonly [K in keyof T]-?: ArgumentType };

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function isBytes(value: unknown): boolean {
  return (
    ArrayBuffer.isView(value) && "length" in value && "BYTES_PER_ELEMENT" in value && value.BYTES_PER_ELEMENT === 1
  );
}

export const TEXT: ArgumentType = { name: "a string", has: (value) => typeof value === "string" };
export const SWITCH: ArgumentType = { name: "true or false", has: (value) => typeof value === "boolean" };
export const FUNCTION: ArgumentType = { name: "a function", has: (value) => typeof value === "function" };
export const RECORD: ArgumentType = { name: "an object", has: isRecord };
export const SOURCE: ArgumentType = {
  name: "a string or a Uint8Array",
  has: (value) => typeof value === "string" || isBytes(value),
};
export const TEXTS: ArgumentType = {
  name: "an array of strings",
  has: (value) => Array.isArray(value) && Array.from(value).every(TEXT.has),
};

export function oneOf(choices: readonly string[]): ArgumentType {
  return { name: listOf(choices.map(quote), "or"), has: (value) => choices.some((choice) => choice === value) };
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "this array" : "an object";
}

export function checkArgument(name: string, value: unknown, kind: ArgumentType): void {
  if (!kind.has(value)) throw badOption(`${name} must be ${kind.name}, not ${describe(value)}.`);
}

/** Flags whose option has another name. */
const FLAGS: Readonly<Record<string, string>> = { check: "dryRun", stdinfilename: "fileName", widening: "widen" };

/** The shorter the word, the closer a slip must be: "sort" is not "port". */
function isSlip(typed: string, key: string): boolean {
  if (typed === key || typed === `${key}s` || `${typed}s` === key) return true;
  if (key.length < 4 || closestMatch(typed, [key], key.length < 10 ? 1 : 2) === undefined) return false;
  const isSwap = [...typed].sort().join() === [...key].sort().join();
  return key.length > 5 || isSwap || (key.length === 5 && typed.length !== 5);
}

/** A slip would otherwise be skipped, and { dryrun: true } write the file. */
function refuseSlip(key: string, known: readonly string[]): void {
  const typed = asciiLower(key).replace(/[-_\s]/g, "");
  const matching = (word: string): string | undefined =>
    known.find((one) => (Object.hasOwn(FLAGS, word) && FLAGS[word] === one) || isSlip(word, asciiLower(one)));
  const meant = matching(typed);
  const negated = meant === undefined && typed.startsWith("no") ? matching(typed.slice(2)) : undefined;
  if (meant ?? negated) throw badOption(`There is no option ${quote(key)}.${didYouMean(meant ?? `${negated}: false`)}`);
}

/** Gives the object back without the known keys that are null, which count as not given. */
export function checked<T extends object>(name: string, given: T, shape: Readonly<Record<string, ArgumentType>>): T {
  checkArgument(name, given, RECORD);
  for (const [key, value] of Object.entries(given))
    if (value !== undefined && !Object.hasOwn(shape, key)) refuseSlip(key, Object.keys(shape));
  let result = given;
  for (const key in shape) {
    const value: unknown = Reflect.get(given, key);
    if (value === null) result = { ...result, [key]: undefined };
    else if (value !== undefined) checkArgument(key, value, shape[key] as ArgumentType);
  }
  return result;
}
