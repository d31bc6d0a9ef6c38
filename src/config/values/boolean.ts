import { quote } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { atoi } from "./integer.js";
import { accepted, misread, type ParsedValue, rejected, type Value } from "./value.js";

export const YES_WORDS: readonly string[] = ["Yes", "On", "True", "Enabled"];
export const NO_WORDS: readonly string[] = ["No", "Off", "False", "Disabled"];

const MEANINGS = new Map([...YES_WORDS, ...NO_WORDS].map((word) => [asciiLower(word), YES_WORDS.includes(word)]));

export function booleanWord(text: string): boolean | undefined {
  return MEANINGS.get(asciiLower(text));
}

function guessBoolean(text: string): string | undefined {
  if (/^(?:y|enable|always)$/i.test(text)) return "Yes";
  return /^(?:n|disable|none|never|0+)$/i.test(text) ? "No" : undefined;
}

export function readBoolean(text: string): ParsedValue {
  const word = text === "0" || text === "1" ? text === "1" : booleanWord(text);
  if (word !== undefined) return accepted({ kind: "boolean", value: word });
  const yes: Value = { kind: "boolean", value: true };
  if (atoi(text) !== 0) return misread(yes, "This is a Yes/No setting, and any number but 0 only means Yes.", "Yes");
  return rejected(`${quote(text)} is neither Yes nor No.`, guessBoolean(text));
}

/** FileDevice from 2.5 on: fewer words than a boolean has, or a regular expression. */
export function readDevicePattern(text: string): ParsedValue {
  if (text.startsWith("^")) return accepted({ kind: "string", value: text });
  if (/^(?:yes|on|true|no|off|false)$/i.test(text)) return readBoolean(text);
  const meant = readBoolean(text).value;
  const message = `${quote(text)} is not Yes, No or a pattern that starts with ^.`;
  return rejected(message, meant && (meant.value ? "Yes" : "No"));
}
