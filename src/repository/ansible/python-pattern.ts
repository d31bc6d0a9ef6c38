import { escapedCharacter, OCTAL_DIGITS } from "./python-escapes.js";

export interface PythonPattern {
  /** Has the same groups as the Python pattern, and neither the g nor the y flag. */
  regExp: RegExp;
  /** Python's flags as their letters, inline ones included. */
  flags: string;
  /** With an alternative or a lazy quantifier, the pattern may match nothing where it could match more. */
  mayPreferEmpty: boolean;
}

interface OpenGroup {
  opener: string;
  flags: string;
  source: string;
  hasCapture: boolean;
  mayPreferEmpty: boolean;
  mayVaryInWidth: boolean;
}

const ESCAPE = String.raw`\\(?:${OCTAL_DIGITS}|[1-9]\d?|x[\da-fA-F]{2}|[^])`;
const CLASS = String.raw`\[\^?\]?(?:\\[^]|[^\]\\])*\]`;
const OPENER = String.raw`\((?:\?(?:P<\w+>|<?[=!]|[ms]*(?:-[ms]+)?:))?`;
const QUANTIFIER = String.raw`(?:[*+?]|\{(?:\d+|\d*,\d*)\})\??`;
const TOKEN = new RegExp(String.raw`${ESCAPE}|${CLASS}|\(\?#[^)]*\)|\(\?P=\w+\)|${OPENER}|${QUANTIFIER}|[^]`, "gu");
const CLASS_MEMBER = new RegExp(`${ESCAPE}|[^]`, "gu");
const IS_QUANTIFIER = new RegExp(`^${QUANTIFIER}$`);
const IS_BACKREFERENCE = /^(?:\\[1-9]\d?|\(\?P=\w+\))$/;
const LEADING_FLAGS = /^(?:\(\?[imsx]+\))*/;

export function escapeLiteral(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** An escape for a character or a class of them. Python refuses other letters, and takes any other sign as itself. */
function translateEscape(token: string): string | undefined {
  const escaped = token.slice(1);
  if (/^(?:[dDsSwW]|x..)$/.test(escaped)) return token;
  const character = escapedCharacter(escaped) ?? (/^[a-zA-Z\d]*$/.test(escaped) ? undefined : escaped);
  return character === "-" ? "\\x2d" : character && escapeLiteral(character);
}

function translateClass(token: string): string | undefined {
  const opening = token.startsWith("[^") ? "[^" : "[";
  const members = token.slice(opening.length, -1).match(CLASS_MEMBER);
  const translated = members?.map((member) => (member[0] === "\\" ? translateEscape(member) : escapeLiteral(member)));
  return !translated || translated.includes(undefined) ? undefined : `${opening}${translated.join("")}]`;
}

/** JavaScript's m and s flags are not used, since they also take "\r" and U+2028 for line ends. */
function translateAtom(token: string, flags: string): string | undefined {
  if (token === ".") return flags.includes("s") ? "[^]" : "[^\\n]";
  if (token === "^") return flags.includes("m") ? "(?<![^\\n])" : "^";
  if (token === "$") return flags.includes("m") ? "(?![^\\n])" : "(?=\\n?$)";
  if (token === "\\A") return "^";
  if (token === "\\Z") return "$";
  if (token === "\\b" || token === "\\B" || token === "|") return token;
  if (IS_QUANTIFIER.test(token)) return token.replace("{,", "{0,");
  if (token.startsWith("(?P=")) return `\\k<${token.slice(4, -1)}>`;
  if (IS_BACKREFERENCE.test(token)) return `(?:${token})`;
  if (token.startsWith("\\")) return translateEscape(token);
  return token.startsWith("[") ? translateClass(token) : escapeLiteral(token);
}

function openGroup(token: string, outerFlags: string): OpenGroup {
  const scoped = /^\(\?([ms]*)-?([ms]*):$/.exec(token);
  const flags = [...(outerFlags + (scoped?.[1] ?? ""))].filter((flag) => !scoped?.[2]?.includes(flag)).join("");
  const opener = scoped ? "(?:" : token.replace("?P<", "?<");
  return { opener, flags, source: "", hasCapture: false, mayPreferEmpty: false, mayVaryInWidth: false };
}

/**
 * In a repeated group, JavaScript clears inner captures at each round and refuses an empty round; Python does neither.
 * Python also refuses a lookbehind of variable width.
 */
function behavesAlike(group: OpenGroup, nextToken: string): boolean {
  if (/^\(\?<[=!]/.test(group.opener)) return !group.mayVaryInWidth;
  if (!IS_QUANTIFIER.test(nextToken)) return true;
  const mayBeEmpty = compile(`^(?:${group.source})$`, "u")?.test("") ?? true;
  if (nextToken.startsWith("?")) return !(mayBeEmpty && group.mayPreferEmpty);
  return !mayBeEmpty && !group.hasCapture;
}

function closeGroup(group: OpenGroup, outer: OpenGroup): void {
  outer.source += `${group.opener}${group.source})`;
  outer.hasCapture ||= group.hasCapture || /^\((?:\?<\w+>)?$/.test(group.opener);
  outer.mayPreferEmpty ||= group.mayPreferEmpty;
  outer.mayVaryInWidth ||= group.mayVaryInWidth;
}

/** A reference to a group that took no part in the match fails in Python, and matches nothing in JavaScript. */
function mayReferToUnsetGroup(tokens: readonly string[]): boolean {
  const makesOptional = (token: string, index: number): boolean =>
    token === "|" || token === "(?!" || (tokens[index - 1] === ")" && IS_QUANTIFIER.test(token));
  return tokens.some((token) => IS_BACKREFERENCE.test(token)) && tokens.some(makesOptional);
}

/** Python refuses a reference to a group that has not closed yet. */
function refersAhead(tokens: readonly string[]): boolean {
  const references = new Set<string>();
  const openReferences: string[][] = [];
  let captureCount = 0;
  for (const token of tokens) {
    if (IS_BACKREFERENCE.test(token)) {
      if (!references.has(token)) return true;
    } else if (token === ")") {
      for (const reference of openReferences.pop() ?? []) references.add(reference);
    } else if (token === "(" || token.startsWith("(?P<")) {
      captureCount++;
      openReferences.push([`\\${captureCount}`, `(?P=${token.slice(4, -1)})`]);
    } else if (token.startsWith("(")) {
      openReferences.push([]);
    }
  }
  return false;
}

/** The tokens that bear on the match. Comments in a verbose pattern are not followed. */
function tokensOf(pattern: string, flags: string): string[] | undefined {
  const tokens = (pattern.match(TOKEN) ?? []).filter((token) => !token.startsWith("(?#"));
  if (!flags.includes("x")) return tokens;
  return tokens.includes("#") ? undefined : tokens.filter((token) => !/^[ \t-\r]$/.test(token));
}

/** Gives undefined for a pattern that Python refuses, or that JavaScript might match differently. */
export function translatePattern(pattern: string, givenFlags = ""): PythonPattern | undefined {
  const leading = LEADING_FLAGS.exec(pattern)?.[0] ?? "";
  const flags = givenFlags + leading.replace(/[(?)]/g, "");
  const tokens = tokensOf(pattern.slice(leading.length), flags);
  if (!tokens || refersAhead(tokens) || mayReferToUnsetGroup(tokens)) return undefined;

  const outerGroups: OpenGroup[] = [];
  let group = openGroup("", flags);
  for (const [index, token] of tokens.entries()) {
    if (token === ")") {
      const outer = outerGroups.pop();
      if (!outer || !behavesAlike(group, tokens[index + 1] ?? "")) return undefined;
      closeGroup(group, outer);
      group = outer;
    } else if (token.startsWith("(") && !IS_BACKREFERENCE.test(token)) {
      // "(?" starts something that has no token here, such as an atomic group or a condition.
      if (IS_QUANTIFIER.test(tokens[index + 1] ?? "")) return undefined;
      outerGroups.push(group);
      group = openGroup(token, group.flags);
    } else {
      const atom = translateAtom(token, group.flags);
      const isQuantifier = IS_QUANTIFIER.test(token);
      // After a quantifier, "+" makes it possessive, and any other is an error.
      if (atom === undefined || (isQuantifier && IS_QUANTIFIER.test(tokens[index - 1] ?? ""))) return undefined;
      group.source += atom;
      group.mayPreferEmpty ||= token === "|" || (isQuantifier && /.\?$/.test(token));
      group.mayVaryInWidth ||= token === "|" || isQuantifier || IS_BACKREFERENCE.test(token);
    }
  }
  if (outerGroups.length > 0) return undefined;
  const regExp = compile(group.source, flags.includes("i") ? "iu" : "u");
  return regExp && { regExp, flags, mayPreferEmpty: group.mayPreferEmpty };
}
