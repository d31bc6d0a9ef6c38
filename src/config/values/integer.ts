import { checkArgument } from "../../util/arguments.js";
import { quote } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import type { Traits } from "../catalog/releases/history.js";
import type { SizeUnit } from "../syntax/typed-value.js";
import { accepted, misread, type ParsedValue, rejected, type Value, withQuantity } from "./value.js";

export const INT_MAX = 2147483647;
const LONG_MAX = 2n ** 63n - 1n;

const MULTIPLIERS: Readonly<Record<string, number>> = { k: 1024, m: 1024 ** 2, g: 1024 ** 3, t: 262144 };
const UNIT_SPELLINGS = /^(?:[kmg](?:i?b)?|(?:kilo|kibi|mega|mebi|giga|gibi|k|m|g)bytes?|megs?|gigs?)?$/;

/** strtol's result. Longer runs of digits saturate in any base, and BigInt is slow on them. */
function toLong(prefix: string, digits: string): bigint {
  const significant = digits.replace(/^0+/, "") || "0";
  const exact = significant.length > 24 ? LONG_MAX : BigInt(prefix + significant);
  return exact > LONG_MAX ? LONG_MAX : exact;
}

function toInt(long: bigint): number {
  return Number(BigInt.asIntN(32, long));
}

export function atoi(text: string): number {
  const [, sign = "", digits = ""] = /^[ \t-\r]*([+-]?)(\d*)/.exec(text) ?? [];
  const long = toLong("", digits);
  if (sign !== "-") return toInt(long);
  return toInt(long === LONG_MAX ? -long - 1n : -long);
}

/** strtol with base 0, on text that starts with a digit. */
function leadingInteger(text: string): { long: bigint; rest: string; octal: boolean } {
  const [whole = "", hex, octal, decimal = ""] = /^(?:0x([\da-f]+)|0([0-7]*)|(\d+))/i.exec(text) ?? [];
  const plain = octal === undefined ? toLong("", decimal) : toLong("0o", octal);
  const long = hex ? toLong("0x", hex) : plain;
  return { long, rest: text.slice(whole.length), octal: octal !== undefined && long > 7n };
}

function unitMisread(value: Value, unit: string): ParsedValue | undefined {
  if (UNIT_SPELLINGS.test(asciiLower(unit))) return undefined;
  const aboutT = asciiLower(unit).startsWith("t") ? ", and t stands for 262144" : "";
  return misread(value, `cupsd reads only the first letter of a unit${aboutT}, so this is ${value.value}.`);
}

export function readInteger(text: string, traits: Traits, kind: "integer" | "size" | "mode" | "time"): ParsedValue {
  if (!/^\d/.test(text)) return rejected(`${quote(text)} is not a whole number of 0 or more.`);
  const { long, rest, octal } = leadingInteger(text);
  const decimal = text.replace(/^0+(?=\d)/, "");
  if (/^\d/.test(rest)) return rejected(`A leading zero makes a number octal, and ${quote(text)} is not.`, decimal);
  const multiplier = rest === "" ? 1 : MULTIPLIERS[asciiLower(rest.charAt(0))];
  if (!multiplier) {
    const fraction = /^(\d+\.\d+)([kmg])b?$/.exec(asciiLower(text));
    const whole = fraction && writeSize(Math.round(Number(fraction[1]) * (MULTIPLIERS[fraction[2] ?? ""] ?? 1)));
    const units = traits.sizesAre64Bit ? "" : ", which may end in k, m or g";
    return rejected(`${quote(text)} is not a whole number${units}.`, whole ?? undefined);
  }
  const exact = Number(long) * multiplier;
  if (traits.sizesAre64Bit && rest !== "") return rejected("This release takes no unit on a count.", String(exact));
  const wrapped = Math.imul(toInt(long), multiplier);
  const largest = kind === "size" ? "2047m" : String(INT_MAX);
  if (wrapped < 0 || (traits.sizesAre64Bit && exact > INT_MAX)) {
    return rejected(`${quote(text)} does not fit in the 32 bits that cupsd keeps it in.`, largest);
  }
  const value: Value = { kind, value: wrapped };
  if (wrapped !== exact) return misread(value, `cupsd keeps this in 32 bits, where it wraps to ${wrapped}.`, largest);
  if (kind === "mode" && !text.startsWith("0")) {
    return misread(value, `Without a leading zero this release reads ${writeMode(wrapped)}.`, `0${text}`);
  }
  if (kind !== "mode" && octal) return misread(value, `A leading zero makes this octal: it is ${wrapped}.`, decimal);
  return unitMisread(value, rest) ?? accepted(value);
}

/** The unit of a size that cupsd accepts, from the text after its number. */
function sizeUnitOf(suffix: string): SizeUnit | null {
  return suffix === "" ? null : (asciiLower(suffix.charAt(0)) as SizeUnit);
}

function read32BitSize(text: string, traits: Traits): ParsedValue {
  const read = readInteger(text, traits, "size");
  if (!read.value) return read;
  const { long, rest } = leadingInteger(text);
  return withQuantity(read, { amount: Number(long), unit: sizeUnitOf(rest) });
}

export function readSize(text: string, traits: Traits): ParsedValue {
  if (!traits.sizesAre64Bit) return read32BitSize(text, traits);
  // _cupsStrScand takes an "e" even when no exponent follows.
  const number = /^\d+\.?\d*(?:e[+-]?\d*)?/i.exec(text)?.[0] ?? "";
  const unit = text.slice(number.length);
  const letter = asciiLower(unit.charAt(0));
  const unitSize = letter === "t" ? undefined : MULTIPLIERS[letter];
  const multiplier = letter === "" ? 1 : unitSize;
  if (!number || !multiplier) {
    const better = /^0x[\da-f]+$/i.test(text) ? String(Number(text)) : /^(\d+) ?b(?:ytes?)?$/i.exec(text)?.[1];
    return rejected(`${quote(text)} is not a size: a number, which may end in k, m or g.`, better);
  }
  const amount = Number.parseFloat(number);
  const bytes = Math.trunc(amount * multiplier);
  if (bytes > 2 ** 63) return rejected(`${quote(text)} does not fit in 64 bits.`);
  const value: Value = { kind: "size", value: bytes };
  return withQuantity(unitMisread(value, unit) ?? accepted(value), { amount, unit: sizeUnitOf(unit) });
}

function writeSize(bytes: number): string {
  const unit = ["g", "m", "k"].find((letter) => bytes > 0 && bytes % (MULTIPLIERS[letter] ?? 1) === 0);
  return unit ? `${bytes / (MULTIPLIERS[unit] ?? 1)}${unit}` : String(bytes);
}

/**
 * The shortest spelling in whole units that cupsd reads back exactly: "10m" for 10485760. It has no fraction, which
 * releases with 32-bit sizes refuse.
 */
export function formatSize(bytes: number): string {
  checkArgument("The size", bytes, {
    name: "a whole number of bytes, 0 or more",
    accepts: () => Number.isSafeInteger(bytes) && bytes >= 0,
  });
  return writeSize(bytes);
}

export function readLenientInteger(text: string): ParsedValue {
  const value: Value = { kind: "integer", value: atoi(text) };
  if (String(value.value) === text) return accepted(value);
  return misread(value, `cupsd reads only the leading digits, so this is ${value.value}.`);
}

export function readNiceness(text: string): ParsedValue {
  const value = Number(text);
  if (/^[+-]?\d+$/.test(text) && value >= 0 && value <= 19)
    return accepted({ kind: "integer", value: Math.abs(value) });
  return rejected(`${quote(text)} is not a number from 0 to 19.`);
}

export function readMode(text: string): ParsedValue {
  const digits = /^[0-7]*/.exec(text)?.[0] ?? "";
  const mode = toInt(toLong("0o", digits));
  if (!/^\d/.test(text) || mode < 0) return rejected(`${quote(text)} is not an octal file mode such as 0640.`);
  // cupsdReadConfiguration masks both modes after the parse.
  const value: Value = { kind: "mode", value: mode & 0o664 };
  const kept = writeMode(mode & 0o664);
  if (digits !== text) return misread(value, `cupsd reads only the leading octal digits, so this is ${kept}.`);
  if (mode & ~0o664) return misread(value, `cupsd drops every bit outside 0664, so this is ${kept}.`, kept);
  return accepted(value);
}

export function writeMode(mode: number): string {
  return `0${mode.toString(8).padStart(3, "0")}`;
}
