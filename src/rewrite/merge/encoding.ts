// cupsd compares names byte by byte, so a value keeps its bytes in whatever encoding the file is read.

import { Draft } from "../../edit/draft.js";
import { decode, type Encoding, latin1Text, toBytes } from "../../util/source.js";

/** A line up to its comment, and the comment. */
const CODE_AND_COMMENT = /^((?:[^#\\\n]|\\.?)*)(.*)$/gm;

function asUtf8(latin1: string): string | undefined {
  const { text, encoding } = decode(toBytes(latin1, "latin1"));
  return encoding === "utf-8" ? text : undefined;
}

export interface Spelt {
  text: string;
  encoding: Encoding;
}

/** For a file in `target`. A comment that is not UTF-8 is converted, since only people read it. */
export function speltFor(target: Encoding, { text, encoding }: Spelt): string {
  if (encoding === target) return text;
  if (target === "latin1") return latin1Text(toBytes(text, "utf-8"));
  return text.replace(
    CODE_AND_COMMENT,
    (_, code: string, comment: string) => (asUtf8(code) ?? code) + (asUtf8(comment) ?? comment),
  );
}

/** The same file, read byte by byte if it is to take a value that is not UTF-8. */
export function ableToHold(file: Draft, texts: readonly Spelt[]): Draft {
  const hasOtherBytes = ({ text, encoding }: Spelt): boolean =>
    encoding === "latin1" && asUtf8(text.replace(CODE_AND_COMMENT, "$1")) === undefined;
  const { decoded } = file;
  if (!decoded.binary || decoded.encoding === "latin1" || !texts.some(hasOtherBytes)) return file;
  const [text = "", mark] = [decoded.text, decoded.mark ?? ""].map((part) =>
    speltFor("latin1", { text: part, encoding: "utf-8" }),
  );
  return new Draft({ ...decoded, text, mark, encoding: "latin1" }, file.options);
}
