// Turns the path of a request into the text that cupsd compares with its Locations.
// cupsd compares bytes, so paths here are byte strings, with one character for each byte.

import type { Traits } from "../../../config/catalog/releases/history.js";
import { decode, type Encoding, toBytes } from "../../../util/source.js";

/** Matches the path of a queue. */
export const QUEUE_PATH_PREFIX = /^\/(?:printers|classes)\//;

/** The size of con->uri, without the NUL. */
const LONGEST_URI = 1023;

const HIGHEST_PORT = 65_535;

const PRINTABLE_ASCII = /^[ -~]*$/;

/** "//user@host:port", as httpSeparateURI takes it. The groups are an IPv6 address, a host name and a port. */
const AUTHORITY = /^\/\/(?:[^@/]*@)?(?:\[([\da-f:.]*)\]|([\w.~%!$&'()*+,;=\\-]*))(?::(\d+)(?=\/|$)|(?=[/?]|$))/i;

export interface Uri {
  /** Set for a path that starts with two slashes. */
  host: string | undefined;
  /** The decoded path and the query as it was sent, one character for each byte. */
  resource: string;
}

/** The byte string for a text: "é" in UTF-8 becomes the two characters "\xc3\xa9". */
export function toByteString(text: string, encoding: Encoding = "utf-8"): string {
  if (encoding === "latin1" || PRINTABLE_ASCII.test(text)) return text;
  return Array.from(toBytes(text, encoding), (byte) => String.fromCharCode(byte)).join("");
}

export function fromByteString(bytes: string): string {
  return PRINTABLE_ASCII.test(bytes) ? bytes : decode(toBytes(bytes, "latin1")).text;
}

/** The path to send so that cupsd decodes it to these bytes. */
export function escapePath(bytes: string): string {
  const hex = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  // A second slash at the start is escaped too, since it would begin a host name.
  return bytes.replace(/[^!-~]|%|(?<=^\/)\//g, hex);
}

/** Decodes %XX as http_copy_decode does. Undefined if a "%" is not followed by two hex digits. */
function unescapeBytes(text: string): string | undefined {
  if (/%(?![\da-f]{2})/i.test(text)) return undefined;
  return text.replace(/%(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Most paths have nothing to decode. */
const PLAIN_PATH = /^\/(?!\/)[\w./-]{0,1000}$/;

/**
 * Parses a request's path as httpSeparateURI does, or gives undefined where that fails. Spaces and non-ASCII letters
 * are read as if the client had escaped them.
 */
export function separateUri(requested: string): Uri | undefined {
  if (PLAIN_PATH.test(requested)) return { host: undefined, resource: requested };
  const sent = toByteString(requested).slice(0, LONGEST_URI);
  const [authority = "", address, name, port] = AUTHORITY.exec(sent) ?? [];
  if (sent.startsWith("//") && !authority) return undefined;
  if (port !== undefined && (Number(port) < 1 || Number(port) > HIGHEST_PORT)) return undefined;

  const rest = sent.slice(authority.length);
  const queryStart = rest.includes("?") ? rest.indexOf("?") : rest.length;
  const path = unescapeBytes(rest.slice(0, queryStart) || "/");
  if (path === undefined) return undefined;
  // A decoded NUL ends the C string, and the query is appended there.
  const [beforeNul = ""] = path.split("\0", 1);
  return { host: address ?? (name && unescapeBytes(name)), resource: beforeNul + rest.slice(queryStart) };
}

/** False for a path with "..", "<" or a quote, which is_path_absolute rejects. That looks at the query too. */
export function isServable(resource: string): boolean {
  return !/\/\.\.(?:\/|$)|[<"']/.test(resource);
}

function withoutQueryAndFinalSlash(path: string): string {
  return path.replace(/\?.*/s, "").replace(/(?<=.)\/$/s, "");
}

/** A queue's PPD file, such as /printers/desk.ppd, falls under the queue's Location. */
function withoutPpdSuffix(path: string): string {
  return QUEUE_PATH_PREFIX.test(path) ? path.replace(/\.ppd$/, "") : path;
}

/** A query, ".ppd" or a final slash. */
const REMOVABLE_ENDING = /\?|\.ppd$|.\/$/s;

/** The text that cupsdFindBest compares with each Location's path. Releases differ in what they remove, and when. */
export function comparedPath(requested: string, { trimsRequestPath }: Traits): string {
  const path = separateUri(requested)?.resource ?? "";
  if (!REMOVABLE_ENDING.test(path)) return path;
  if (trimsRequestPath === "never") return withoutPpdSuffix(path);
  if (trimsRequestPath === "after-ppd") return withoutQueryAndFinalSlash(withoutPpdSuffix(path));
  return withoutPpdSuffix(withoutQueryAndFinalSlash(path));
}

/** The start of a path, up to the first character that a Location's tag cannot hold. */
export function writablePrefix(bytes: string): string {
  const { text, encoding } = decode(toBytes(bytes, "latin1"));
  // A tag holds no control character, "<" or ">". If the bytes are not UTF-8, it holds only ASCII.
  const unwritableRest = encoding === "utf-8" ? /[\p{Cc}<>].*/su : /[^ -;=?-~].*/s;
  return text.replace(unwritableRest, "").trimEnd();
}
