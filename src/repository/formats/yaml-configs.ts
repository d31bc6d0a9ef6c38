// A config that stands in a YAML or JSON file as a string: under its own name, as in a ConfigMap, or beside a path.

import { hasCupsdName, kindOfFileName } from "../../config/catalog/file-names.js";
import { looksUnrelatedToCups } from "../../config/model/load/ownership.js";
import { decode, toBytes } from "../../util/source.js";
import { configKindOf, type ServerFileKind } from "../source/config-names.js";
import { hasPlaceholders, isClearlyConfig, seemsWhole } from "../source/config-text.js";
import { MappedText } from "../source/mapped-text.js";
import type { YamlText } from "./yaml-document.js";

const NAME_OF_A_PART = /extra|addition|append|snippet/i;

const BASE64 = /^[A-Za-z0-9+/]{8,}={0,2}$/;
const PRINTABLE_TEXT = /^[\t\n\r -~\u00a0-\uffff]*$/;

/** The text that a value holds in base64. Undefined for any other value, and for one that is compressed too. */
export function fromBase64({ text, origin }: YamlText): MappedText | undefined {
  const compact = text.replace(/\s+/g, "");
  const hasSeveralWords = / \S/.test(text.trim());
  if (compact.length % 4 !== 0 || !BASE64.test(compact) || hasSeveralWords) return undefined;
  const decoded = decode(toBytes(atob(compact), "latin1")).text;
  const isText = PRINTABLE_TEXT.test(decoded) && /\s/.test(decoded);
  return isText ? MappedText.implied(decoded, origin) : undefined;
}

/** Which file a string is, by its key or by its content. Undefined if it is no config. */
export function classifyString(key: string, text: string): { kind: ServerFileKind; isFragment: boolean } | undefined {
  if (/^(?:printers|classes)\.conf$/.test(key) && /<(?:Default)?(?:Printer|Class) /.test(text))
    return { kind: key as ServerFileKind, isFragment: false };
  const template = hasPlaceholders(text);
  // One word is a path.
  const hasWords = /\S\s+\S/.test(text);
  const isFile = configKindOf(key) !== undefined && (template || hasWords);
  const isSetting = hasCupsdName(key) && hasWords && !looksUnrelatedToCups(decode(text), { template });
  if (!isFile && !isSetting && !(text.includes("\n") && isClearlyConfig(text))) return undefined;
  const kind = hasCupsdName(key) ? kindOfFileName(key.replace(/Files/, "-files")) : "cupsd.conf";
  const isFragment = !isFile && (NAME_OF_A_PART.test(key) || (kind === "cupsd.conf" && !seemsWhole(text)));
  return { kind, isFragment };
}
