// cupsd compares names byte by byte, so a value keeps its bytes in whatever encoding the file is read.

import type { LoadOptions } from "../../config/model/model.js";
import { Draft } from "../../edit/draft.js";
import { withSpellingsOf } from "../../edit/spelling.js";
import { decode, type Encoding, readable, toBytes, utf8AsLatin1 } from "../../util/source.js";

/** A line up to its comment, and the comment. */
const CODE_AND_COMMENT = /^((?:[^#\\\n]|\\.?)*)(.*)$/gm;

/** A word of a value or a comment, without its quotes. */
const WORD = /[^ \t\r\n,"'<>#\\]+/g;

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
  if (target === "latin1") return utf8AsLatin1(text);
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

/** Reads a text that is to go into a file. Its values keep their bytes, except a name that the file has in Latin-1. */
export function draftForFile(file: Draft, encoded: EncodedText, options: LoadOptions): Draft {
  const { encoding } = file.decoded;
  const draft = Draft.of(textInEncoding(encoding, encoded), options);
  if (encoding === "utf-8") return draft;
  return withSpellingsOf(file, new Draft({ ...draft.decoded, encoding }, options));
}

/** The export of a Latin-1 file spells bytes. A word that the file lacks was typed into it since, and is meant as UTF-8. */
export function withNewWordsInUtf8({ decoded }: Draft, exported: EncodedText): EncodedText {
  if (decoded.encoding !== "latin1" || exported.encoding !== "latin1") return exported;
  const known = new Set(decoded.text.match(WORD));
  const respell = (word: string): string => (known.has(word) ? word : utf8AsLatin1(readable(word, "latin1")));
  return { ...exported, text: exported.text.replace(WORD, respell) };
}
