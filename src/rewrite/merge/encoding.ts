// cupsd compares names byte by byte, so a value keeps its bytes in whatever encoding the file is read.

import { Draft } from "../../edit/draft.js";
import { decode, type Encoding, latin1Text, toBytes } from "../../util/source.js";

/** A line up to its comment, and the comment. */
const CODE_AND_COMMENT = /^((?:[^#\\\n]|\\.?)*)(.*)$/gm;

function asUtf8(latin1: string): string | undefined {
  const { text, encoding } = decode(toBytes(latin1, "latin1"));
  return encoding === "utf-8" ? text : undefined;
}

export interface EncodedText {
  text: string;
  encoding: Encoding;
}

/** The text that gives the same bytes in a file of the `target` encoding. A Latin-1 comment is converted, as only people read it. */
export function textInEncoding(target: Encoding, { text, encoding }: EncodedText): string {
  if (encoding === target) return text;
  if (target === "latin1") return latin1Text(toBytes(text, "utf-8"));
  return text.replace(
    CODE_AND_COMMENT,
    (_, code: string, comment: string) => (asUtf8(code) ?? code) + (asUtf8(comment) ?? comment),
  );
}

/** Reads the file again as Latin-1, byte for byte, if one of the texts has a value that is not UTF-8. */
export function withEncodingFor(file: Draft, texts: readonly EncodedText[]): Draft {
  const hasOtherBytes = ({ text, encoding }: EncodedText): boolean =>
    encoding === "latin1" && asUtf8(text.replace(CODE_AND_COMMENT, "$1")) === undefined;
  const { decoded } = file;
  if (!decoded.binary || decoded.encoding === "latin1" || !texts.some(hasOtherBytes)) return file;
  const asLatin1 = (text: string): string => textInEncoding("latin1", { text, encoding: "utf-8" });
  const text = asLatin1(decoded.text);
  const mark = asLatin1(decoded.byteOrderMark ?? "");
  return new Draft({ ...decoded, text, byteOrderMark: mark, encoding: "latin1" }, file.options);
}
