import { joinList } from "./english.js";
import { badOption } from "./error.js";
import { quote } from "./escape.js";
import { closestMatch, didYouMean } from "./typos.js";
import { asciiLower } from "./words.js";

// Programs in plain JavaScript get no help from the types, so the library checks what it is given.

/** A run-time type check. `name` completes the sentence "X must be ...". */
export interface ArgumentType {
  name: string;
  accepts(value: unknown): boolean;
}

/** The type of each known key of an options object. Other keys are ignored, unless they look like a typo. */
export type OptionTypes<T> = { readonly [K in keyof T]-?: ArgumentType };

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function isBytes(value: unknown): boolean {
  return (
    ArrayBuffer.isView(value) && "length" in value && "BYTES_PER_ELEMENT" in value && value.BYTES_PER_ELEMENT === 1
  );
}

export const STRING_TYPE: ArgumentType = { name: "a string", accepts: (value) => typeof value === "string" };
export const BOOLEAN_TYPE: ArgumentType = { name: "true or false", accepts: (value) => typeof value === "boolean" };
export const FUNCTION_TYPE: ArgumentType = { name: "a function", accepts: (value) => typeof value === "function" };
export const OBJECT_TYPE: ArgumentType = { name: "an object", accepts: isRecord };
export const SOURCE_TYPE: ArgumentType = {
  name: "a string or a Uint8Array",
  accepts: (value) => typeof value === "string" || isBytes(value),
};
export const STRING_ARRAY_TYPE: ArgumentType = {
  name: "an array of strings",
  accepts: (value) => Array.isArray(value) && Array.from(value).every(STRING_TYPE.accepts),
};

export function oneOf(choices: readonly string[]): ArgumentType {
  return { name: joinList(choices.map(quote), "or"), accepts: (value) => choices.some((choice) => choice === value) };
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "this array" : "an object";
}

export function checkArgument(name: string, value: unknown, kind: ArgumentType): void {
  if (!kind.accepts(value)) throw badOption(`${name} must be ${kind.name}, not ${describe(value)}.`);
}

/** Command-line flags whose library option has another name. */
const OPTION_FOR_FLAG: Readonly<Record<string, string>> = {
  check: "dryRun",
  stdinfilename: "fileName",
  widening: "widen",
};

/** Whether `typed` is probably a typo for `key`. The shorter the key, the closer it must be: "sort" is not "port". */
function isTypo(typed: string, key: string): boolean {
  if (typed === key || typed === `${key}s` || `${typed}s` === key) return true;
  if (key.length < 4) return false;
  const maxDistance = key.length < 10 ? 1 : 2;
  if (closestMatch(typed, [key], maxDistance) === undefined) return false;
  if (key.length > 5) return true;
  const hasSameLetters = [...typed].sort().join() === [...key].sort().join();
  const addsOrDropsLetter = typed.length !== key.length;
  return hasSameLetters || (key.length === 5 && addsOrDropsLetter);
}

/** Throws if an unknown key looks like a typo. Otherwise { dryrun: true } would be ignored, and the file written. */
function refuseTypo(key: string, known: readonly string[]): void {
  const typed = asciiLower(key).replace(/[-_\s]/g, "");
  const matching = (word: string): string | undefined =>
    known.find(
      (one) => (Object.hasOwn(OPTION_FOR_FLAG, word) && OPTION_FOR_FLAG[word] === one) || isTypo(word, asciiLower(one)),
    );
  const meant = matching(typed);
  const negated = meant === undefined && typed.startsWith("no") ? matching(typed.slice(2)) : undefined;
  if (meant ?? negated) throw badOption(`There is no option ${quote(key)}.${didYouMean(meant ?? `${negated}: false`)}`);
}

/** Validates an options object, and returns it with each null of a known key replaced by undefined. */
export function validateOptions<T extends object>(
  name: string,
  given: T,
  shape: Readonly<Record<string, ArgumentType>>,
): T {
  checkArgument(name, given, OBJECT_TYPE);
  for (const [key, value] of Object.entries(given))
    if (value !== undefined && !Object.hasOwn(shape, key)) refuseTypo(key, Object.keys(shape));
  let result = given;
  for (const key in shape) {
    const value: unknown = Reflect.get(given, key);
    if (value === null) result = { ...result, [key]: undefined };
    else if (value !== undefined) checkArgument(key, value, shape[key] as ArgumentType);
  }
  return result;
}
