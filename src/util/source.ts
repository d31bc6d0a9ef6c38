import { checkArgument, SOURCE_TYPE } from "./arguments.js";
import { refusalError } from "./error.js";

/** A file's content. Functions that return content give text for text and bytes for bytes. */
export type Source = string | Uint8Array;

export type SameTypeAs<S extends Source> = S extends string ? string : Uint8Array;

/** Bytes that are not valid UTF-8 are read as Latin-1, which maps every byte to one character and back. */
export type Encoding = "utf-8" | "latin1";

export interface Decoded {
  text: string;
  encoding: Encoding;
  /** True if the source was bytes rather than a string. */
  binary: boolean;
  /** A byte-order mark that was removed from `text`. `encode` puts it back. */
  byteOrderMark?: string;
}

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

export function decode(source: Source): Decoded {
  if (typeof source === "string") return { text: source, encoding: "utf-8", binary: false };
  checkArgument("The file's content", source, SOURCE_TYPE);
  const text = utf8.decode(source);
  if (!text.includes("\ufffd") || sameBytes(toBytes(text, "utf-8"), source)) {
    return { text, encoding: "utf-8", binary: true };
  }
  return { text: latin1Text(source), encoding: "latin1", binary: true };
}

/** TextDecoder's "latin1" is really Windows-1252, which does not round-trip. */
export function latin1Text(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}

export function toBytes(text: string, encoding: Encoding): Uint8Array {
  if (encoding === "utf-8") return new TextEncoder().encode(text);
  const outside = /[\u0100-\u{10ffff}]/u.exec(text);
  if (outside) {
    throw refusalError(`The file is not UTF-8 and cannot hold "${outside[0]}". Convert it to UTF-8.`);
  }
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** The UTF-8 bytes of a text, one character for each, as a file that is read as Latin-1 holds them. */
export function utf8AsLatin1(text: string): string {
  return latin1Text(toBytes(text, "utf-8"));
}

/** A UTF-8 continuation byte. A message shows one that is a control character in Latin-1 as an escape, such as \x9c. */
const CONTINUATION = String.raw`(?:[\x80-\xbf]|\\x[89a][\da-f])`;

/** A UTF-8 lead byte with as many continuation bytes as it announces. */
const MULTIBYTE_SEQUENCE = new RegExp(
  String.raw`[\xc2-\xdf]${CONTINUATION}|[\xe0-\xef]${CONTINUATION}{2}|[\xf0-\xf4]${CONTINUATION}{3}`,
  "g",
);

/**
 * A file's text as a person means it. One stray byte makes us read a whole file as Latin-1, so that its UTF-8 "drück"
 * is "drÃ¼ck". This gives "drück" for both forms.
 */
export function readable(text: string, encoding: Encoding): string {
  if (encoding === "utf-8") return text;
  const decodeSequence = (bytes: string): string => decode(toBytes(bytes, "latin1")).text;
  const decodeEscaped = (sequence: string): string => {
    const bytes = sequence.replace(/\\x(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
    const character = decodeSequence(bytes);
    // A character that a terminal would act on, or hide, stays escaped.
    return /\p{C}/u.test(character) ? sequence : character;
  };
  return text.replace(MULTIBYTE_SEQUENCE, (one) => (one.includes("\\") ? decodeEscaped(one) : decodeSequence(one)));
}

/**
 * Like `readable`, for a name that is to be compared. cupsd compares bytes, so the Latin-1 "drück" is another name than
 * the UTF-8 one, and is given as "dr\xfcck".
 */
export function exactName(text: string, encoding: Encoding): string {
  if (encoding === "utf-8") return text;
  const decoded = decode(toBytes(text, encoding));
  if (decoded.encoding === "utf-8") return decoded.text;
  return text.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
}

/** A copy of plain data, such as a result for the user, with each string made `readable`. */
export function withReadableStrings<T>(data: T, encoding: Encoding): T {
  if (encoding === "utf-8") return data;
  const makeReadable = (_: string, value: unknown): unknown =>
    typeof value === "string" ? readable(value, encoding) : value;
  return JSON.parse(JSON.stringify(data), makeReadable);
}

/** The inverse of `decode`. */
export function encode<S extends Source>(text: string, like: Omit<Decoded, "text">): SameTypeAs<S> {
  const whole = (like.byteOrderMark ?? "") + text;
  return (like.binary ? toBytes(whole, like.encoding) : whole) as SameTypeAs<S>;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

export function byteLength(text: string, encoding: Encoding): number {
  return encoding === "latin1" ? text.length : toBytes(text, encoding).length;
}

/** The byte order of UTF-16 that was decoded byte by byte, from its mark or its NULs. Undefined for other text. */
export function utf16Order(text: string): "le" | "be" | undefined {
  if (/^\xff\xfe|^(?:[^\0]\0){4}/.test(text)) return "le";
  return /^\xfe\xff|^(?:\0[^\0]){4}/.test(text) ? "be" : undefined;
}
