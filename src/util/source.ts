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
