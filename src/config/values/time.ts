import { checkArgument } from "../../util/arguments.js";
import { plural } from "../../util/english.js";
import { quote } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import type { TimeUnit } from "../syntax/typed-value.js";
import { booleanWord } from "./boolean.js";
import { INT_MAX } from "./integer.js";
import { accepted, misread, type ParsedValue, rejected, type Value, withQuantity } from "./value.js";

const DAY = 86400;

/** cupsd knows the units that have a letter. The others help to say what was meant. */
const UNITS: readonly { letter?: TimeUnit | ""; noun: string; seconds: number; spelling: RegExp }[] = [
  { letter: "w", noun: "week", seconds: 7 * DAY, spelling: /^w(?:ks?|eeks?)?$/ },
  { letter: "d", noun: "day", seconds: DAY, spelling: /^d(?:ays?)?$/ },
  { letter: "h", noun: "hour", seconds: 3600, spelling: /^h(?:rs?|ours?)?$/ },
  { letter: "m", noun: "minute", seconds: 60, spelling: /^m(?:ins?|inutes?)?$/ },
  { letter: "", noun: "second", seconds: 1, spelling: /^(?:s|secs?|seconds?)?$/ },
  { noun: "year", seconds: 365 * DAY, spelling: /^y(?:rs?|ears?)?$/ },
  { noun: "month", seconds: 30 * DAY, spelling: /^m(?:os?|ons?|ths?|onths?)$/ },
  { noun: "millisecond", seconds: 0.001, spelling: /^m(?:s|secs?|illis|illiseconds?)$/ },
];

function largestUnit(seconds: number): { letter?: string; noun: string; seconds: number } {
  return (
    UNITS.find((unit) => seconds > 0 && seconds % unit.seconds === 0) ?? { letter: "", noun: "second", seconds: 1 }
  );
}

/** The shortest spelling in whole units that cupsd reads back exactly: "2h" for 7200, and "90" for 90. */
export function formatTime(seconds: number): string {
  checkArgument("The time", seconds, {
    name: `a whole number of seconds from 0 to ${INT_MAX}`,
    accepts: () => Number.isInteger(seconds) && seconds >= 0 && seconds <= INT_MAX,
  });
  const unit = largestUnit(seconds);
  return `${seconds / unit.seconds}${unit.letter}`;
}

export function describeTime(seconds: number): string {
  const unit = largestUnit(seconds);
  return seconds === INT_MAX ? "for ever" : plural(seconds / unit.seconds, unit.noun);
}

/** The time that a person means by text such as "1month" or "1h30m", spelt so that cupsd reads the same. */
export function intendedTime(text: string): string | undefined {
  const term = /(\d+\.?\d*|\.\d+) *([a-z]*) */y;
  let total = 0;
  for (const lowerCase = asciiLower(text); term.lastIndex < lowerCase.length; ) {
    const [, amount, name = "?"] = term.exec(lowerCase) ?? [];
    const unit = UNITS.find(({ spelling }) => spelling.test(name));
    if (!unit) return undefined;
    total += Number(amount) * unit.seconds;
  }
  return total > 0 && total <= INT_MAX ? formatTime(Math.ceil(total)) : undefined;
}

/** strtod, on text that starts with a digit. */
function leadingNumber(text: string): { amount: number; rest: string } {
  const hex = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)(?:p([+-]?\d+))?/i.exec(text);
  if (hex) {
    const [whole, integer, fraction = "", exponent = "0"] = hex;
    const digits = Number.parseInt(integer + fraction, 16);
    return { amount: digits && digits * 2 ** (Number(exponent) - 4 * fraction.length), rest: text.slice(whole.length) };
  }
  const decimal = /^\d+\.?\d*(?:e[+-]?\d+)?/i.exec(text)?.[0] ?? "";
  return { amount: Number(decimal), rest: text.slice(decimal.length) };
}

/** `retention` is for PreserveJobFiles and PreserveJobHistory, which also take Yes. */
export function readTime(text: string, retention = false): ParsedValue {
  const word = booleanWord(text);
  if (word === false || (word && retention))
    return withQuantity(accepted({ kind: "time", value: word ? INT_MAX : 0 }), { amount: null, unit: null });
  const { amount, rest } = leadingNumber(text);
  const unit = UNITS.find(({ letter }) => letter === asciiLower(rest.charAt(0)));
  if (!/^\d/.test(text) || !unit) {
    const always = retention && /^(?:forever|always|unlimited)$/i.test(text) ? "Yes" : undefined;
    const better = always ?? (/^(?:never|none)$/i.test(text) ? "No" : intendedTime(text));
    const forms = `seconds as a bare number, or a number that ends in m, h, d or w${retention ? ", or Yes or No" : ""}`;
    return rejected(`${quote(text)} is not a time: ${forms}.`, better);
  }
  const exact = amount * unit.seconds;
  if (!(exact <= INT_MAX)) return rejected(`${quote(text)} is more than the 68 years that cupsd can hold.`);
  const seconds = Math.trunc(exact);
  const value: Value = { kind: "time", value: seconds };
  let read = accepted(value);
  if (!unit.spelling.test(asciiLower(rest))) {
    const message = `cupsd reads only the first letter of a unit, so this is ${describeTime(seconds)}.`;
    read = misread(value, message, intendedTime(text));
  } else if (seconds === 0 && exact > 0) {
    read = misread(value, "cupsd drops fractions of a second, so this is 0.", "1");
  } else if (retention && text === "1") {
    read = misread(value, "This is a time, not Yes or No: 1 means 1 second.", "Yes");
  }
  return withQuantity(read, { amount, unit: unit.letter || null });
}
