import { escapedCharacter, OCTAL_DIGITS } from "./python-escapes.js";

/** A piece of a replacement text. A reference to a group keeps its spelling as its text. */
export interface ReplacementPiece {
  text: string;
  group?: string;
}

const PIECE = new RegExp(String.raw`[^\\]+|\\(?:g<\w+>|${OCTAL_DIGITS}|[1-9]\d?|[^]|$)`, "g");
const REFERENCE = /^\\(?:g<(\w+)>|([1-9]\d?))$/;
const NUMBER = /^\d+$/;

function hasGroup(pattern: RegExp, group: string): boolean {
  // The empty alternative always matches, and every match lists all groups.
  const groups = new RegExp(`|${pattern.source}`, pattern.flags).exec("") as RegExpExecArray;
  return NUMBER.test(group) ? Number(group) < groups.length : group in (groups.groups ?? {});
}

function parsePiece(text: string, pattern: RegExp): ReplacementPiece | undefined {
  if (!text.startsWith("\\")) return { text };
  const reference = REFERENCE.exec(text);
  const group = reference?.[1] ?? reference?.[2];
  if (group !== undefined) return hasGroup(pattern, group) ? { text, group } : undefined;
  const character = escapedCharacter(text.slice(1));
  if (character !== undefined) return { text: character };
  // Python refuses an unknown letter, and keeps the backslash before any other sign.
  return /^\\[a-zA-Z]?$/.test(text) ? undefined : { text };
}

/** Reads a replacement as Python's re.sub and Match.expand do. Gives undefined for one that they refuse. */
export function parseReplacement(replacement: string, pattern: RegExp): ReplacementPiece[] | undefined {
  const pieces = (replacement.match(PIECE) ?? []).map((text) => parsePiece(text, pattern));
  return pieces.every((piece) => piece !== undefined) ? pieces : undefined;
}

export function expandReplacement(pieces: readonly ReplacementPiece[], match: RegExpMatchArray): string {
  const textOf = ({ text, group }: ReplacementPiece): string => {
    if (group === undefined) return text;
    return (NUMBER.test(group) ? match[Number(group)] : match.groups?.[group]) ?? "";
  };
  return pieces.map(textOf).join("");
}

/** The replacement with its escapes decoded, and with references such as \1 left as they are written. */
export function unexpandedText(pieces: readonly ReplacementPiece[]): string {
  return pieces.map(({ text }) => text).join("");
}
