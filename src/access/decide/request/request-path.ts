import type { Traits } from "../../../config/catalog/releases/history.js";
import { decode, type Encoding, toBytes } from "../../../util/source.js";

export const DESTINATION = /^\/(?:printers|classes)\//;

/** The size of con->uri, without the NUL. */
const LONGEST_URI = 1023;

/** "//user@host:port", as httpSeparateURI takes it. */
const AUTHORITY = /^\/\/(?:[^@/]*@)?(?:\[([\da-f:.]*)\]|([\w.~%!$&'()*+,;=\\-]*))(?::(\d+)(?=\/|$)|(?=[/?]|$))/i;

export interface Uri {
  /** Set for a path that starts with two slashes. */
  host: string | undefined;
  /** The decoded path and the query as it was sent, one character for each byte. */
  resource: string;
}

/** One character for each byte, since cupsd compares bytes. */
export function asBytes(text: string, encoding: Encoding = "utf-8"): string {
  if (encoding === "latin1" || /^[ -~]*$/.test(text)) return text;
  return Array.from(toBytes(text, encoding), (byte) => String.fromCharCode(byte)).join("");
}

export function fromBytes(bytes: string): string {
  return /^[ -~]*$/.test(bytes) ? bytes : decode(toBytes(bytes, "latin1")).text;
}

/** The path to send so that cupsd decodes it to these bytes. */
export function escapePath(bytes: string): string {
  const hex = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return bytes.replace(/[^!-~]|%|(?<=^\/)\//g, hex);
}

/** http_copy_decode. */
function unescapeBytes(text: string): string | undefined {
  if (/%(?![\da-f]{2})/i.test(text)) return undefined;
  return text.replace(/%(..)/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Most paths have nothing to decode. */
const PLAIN_PATH = /^\/(?!\/)[\w./-]{0,1000}$/;

/** httpSeparateURI. Undefined for what it refuses. Spaces and non-ASCII letters count as a client would escape them. */
export function separateUri(requested: string): Uri | undefined {
  if (PLAIN_PATH.test(requested)) return { host: undefined, resource: requested };
  const sent = asBytes(requested).slice(0, LONGEST_URI);
  const [authority = "", address, name, port = "1"] = AUTHORITY.exec(sent) ?? [];
  if ((sent.startsWith("//") && !authority) || Number(port) < 1 || Number(port) > 65535) return undefined;
  const [, escaped = "", query = ""] = /^([^?]*)(.*)$/s.exec(sent.slice(authority.length)) ?? [];
  const path = unescapeBytes(escaped || "/");
  if (path === undefined) return undefined;
  // A decoded NUL ends the C string, and the query is appended there.
  return { host: address ?? (name && unescapeBytes(name)), resource: (path.split("\0", 1)[0] ?? "") + query };
}

/** is_path_absolute, which looks at the query too. */
export function isServable(resource: string): boolean {
  return !/\/\.\.(?:\/|$)|[<"']/.test(resource);
}

/** What cupsdFindBest compares with each Location's path. */
export function comparedPath(requested: string, { trimsRequestPath }: Traits): string {
  const path = separateUri(requested)?.resource ?? "";
  if (!/\?|\.ppd$|.\/$/s.test(path)) return path;
  const trim = (text: string): string => text.replace(/\?.*/s, "").replace(/(?<=.)\/$/s, "");
  const withoutPpd = (text: string): string => (DESTINATION.test(text) ? text.replace(/\.ppd$/, "") : text);
  if (trimsRequestPath === "never") return withoutPpd(path);
  return trimsRequestPath === "after-ppd" ? trim(withoutPpd(path)) : withoutPpd(trim(path));
}

/** As much of a path as a Location's tag can hold. */
export function writablePrefix(bytes: string): string {
  const { text, encoding } = decode(toBytes(bytes, "latin1"));
  return text.replace(encoding === "utf-8" ? /[\p{Cc}<>].*/su : /[^ -;=?-~].*/s, "").trimEnd();
}
