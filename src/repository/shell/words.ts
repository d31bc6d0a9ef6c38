// The text of a word or a here-document, with a placeholder wherever the shell would fill something in.

import type { HereDoc, Word, WordPart } from "unbash";
import { MappedText } from "../mapped-text.js";

type Written = Pick<Word, "pos" | "end">;

export type Variables = ReadonlyMap<string, string>;

/** In the one spelling that templates are read with. */
export function placeholderFor(written: MappedText): MappedText {
  if (/^\$(?:\{[^{}\n]*\}|[A-Z_][A-Z0-9_]*)$/.test(written.text)) return written;
  const code = written.slice(Number(written.text.startsWith("$")));
  return code.respelt(code.text.replace(/[{}#\r\n]/g, " ")).between("${", "}");
}

function writtenAt(source: MappedText, { pos, end }: Written): MappedText {
  return source.slice(pos, end);
}

function partText(source: MappedText, part: WordPart, variables: Variables | undefined): MappedText {
  const written = writtenAt(source, part);
  if (part.type === "DoubleQuoted" || part.type === "LocaleString")
    return MappedText.join(part.parts.map((inner) => partText(source, inner, variables)));
  if (part.type === "SingleQuoted") return written.slice(1, -1);
  if (part.type === "AnsiCQuoted") return written.slice(2).decodedAs(part.value);
  if (part.type === "Literal" || part.type === "Glob") return written.decodedAs(part.value);
  const name = part.type === "ParameterExpansion" ? part.parameter : part.text.slice(1);
  const known = variables?.get(name);
  if (known !== undefined) return MappedText.implied(known, written.originOf(0));
  const fallback = variables && part.type === "ParameterExpansion" && part.operation?.type === "Default";
  return fallback ? wordText(source, part.operation.operand, variables) : placeholderFor(written);
}

/** `variables` are filled in only to tell which file a word names. A value may differ when the script runs. */
export function wordText(source: MappedText, word: Word, variables?: Variables): MappedText {
  if (!word.parts) return writtenAt(source, word).decodedAs(word.value);
  return MappedText.join(word.parts.map((part) => partText(source, part, variables)));
}

function withoutEscapes(literal: MappedText): MappedText {
  return literal.replace(/\\(?:\n|([$`\\]))/g, ([, escaped = ""]) => escaped);
}

export function hereDocumentText(source: MappedText, { body, delimiter, operator }: HereDoc): MappedText {
  const textOf = (part: WordPart): MappedText =>
    part.type === "Literal" ? withoutEscapes(writtenAt(source, part)) : placeholderFor(writtenAt(source, part));
  const written = writtenAt(source, body);
  const expanded = (): MappedText => (body.parts ? MappedText.join(body.parts.map(textOf)) : withoutEscapes(written));
  const text = delimiter?.quoted ? written : expanded();
  return operator === "<<-" ? text.replace(/^\t+/gm, () => "") : text;
}
