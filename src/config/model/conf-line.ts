import { byteLength, decode, type Encoding, toBytes } from "../../util/source.js";
import type { Traits } from "../catalog/releases/history.js";

/** cupsFileGets hands over this many bytes at most; the rest of a line comes back as the next one. */
export const LINE_BYTES = 2047;

export interface KeywordAndValue {
  keyword: string;
  value: string | null;
}

const SPACE = " \t\v\f\r\n";
const LINE_BREAKS: Readonly<Record<string, string>> = { n: "\n", r: "\r" };

function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && SPACE.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

function withoutComment(text: string, traits: Traits): string {
  if (traits.decodesEscapes) {
    const code = /^(?:[^#\\]|\\[\\#]?)*/.exec(text)?.[0] ?? "";
    return code.replace(/\\([\\#nr])/g, (_, escaped: string) => LINE_BREAKS[escaped] ?? escaped);
  }
  const hash = text.indexOf("#");
  if (hash < 0) return text;
  return text[hash - 1] === "\\" ? text.slice(0, hash - 1) + text.slice(hash) : trimEnd(text.slice(0, hash));
}

/**
 * Reads a line as cupsFileGetConf does. Needed where that differs from the tree: for escapes, NULs and malformed tags.
 */
export function readConfLine(raw: string, traits: Traits): KeywordAndValue | undefined {
  const text = withoutComment(raw.split("\0", 1)[0] ?? "", traits);
  const [, keyword = "", rest = ""] = /^[ \t-\r]*([^ \t-\r]*)[ \t-\r]*(.*)$/s.exec(text) ?? [];
  if (keyword === "") return undefined;
  if (!keyword.startsWith("<")) return { keyword, value: rest === "" ? null : trimEnd(rest) };
  return { keyword, value: rest.endsWith(">") ? trimEnd(rest.slice(0, -1)) : null };
}

/** True if the text has a character for which `readConfLine` may give something else than was written. */
export function hasEscapeOrNul(text: string): boolean {
  return text.includes("\\") || text.includes("\0");
}

/** Whether this many characters could pass LINE_BYTES, at up to three bytes each. */
export function mayBeTooLong(length: number): boolean {
  return length * 3 > LINE_BYTES;
}

/** Splits a long line into the pieces that cupsd reads as separate lines. */
export function splitIntoReads(raw: string, encoding: Encoding): string[] {
  if (!mayBeTooLong(raw.length)) return [raw];
  const bytes = toBytes(raw, encoding);
  if (bytes.length <= LINE_BYTES) return [raw];
  const count = Math.ceil(bytes.length / LINE_BYTES);
  return Array.from({ length: count }, (_, index) => {
    const [start, end] = [index * LINE_BYTES, (index + 1) * LINE_BYTES];
    return encoding === "latin1" ? raw.slice(start, end) : decode(bytes.subarray(start, end)).text;
  });
}

/** Spells a value so that `readConfLine` gives it back. Older releases take all that follows one `\#` as it is. */
export function escapeValue(value: string, traits: Traits): string {
  return traits.decodesEscapes ? value.replace(/#|\\(?=[\\#nr])/g, "\\$&") : value.replace("#", "\\#");
}

/** Why the text cannot be written as one value on one line, to follow "The value ...". Undefined if it can. */
export function whyUnwritable(text: string): string | undefined {
  if (/[\r\n]/.test(text)) return "holds a line break, which would start another line";
  if (text.includes("\0")) return "holds a NUL, which would hide the rest of the line";
  if (/\p{Cs}/u.test(text)) return "is not valid Unicode";
  // Leaves room for escapes, the indentation and the directive's name.
  const estimatedLineLength = (length: number): number => length * 1.05 + 64;
  const isTooLong =
    mayBeTooLong(estimatedLineLength(text.length)) && estimatedLineLength(byteLength(text, "utf-8")) > LINE_BYTES;
  return isTooLong ? `is too long for cupsd's lines of ${LINE_BYTES} bytes` : undefined;
}
