import { quote } from "../../util/escape.js";
import { closestMatch } from "../../util/typos.js";
import { asciiLower, type Word, wordsOf } from "../../util/words.js";
import type { Requirement } from "../syntax/typed-value.js";
import { type Issue, type ParsedValue, rejected } from "./value.js";

export const REQUIRE_TYPES = ["valid-user", "user", "group"] as const;

export function requireWords(text: string): Word[] {
  return wordsOf(text, /"[^"]*"?|'[^']*'?|[^ \t\v\f\r\n]+/g);
}

export function unquote(word: string): string {
  return word.replace(/^"([^"]*)"?$|^'([^']*)'?$/, "$1$2");
}

export function quoteName(name: string): string {
  if (name !== "" && !/^["']|[ \t\v\f]/.test(name)) return name;
  return name.includes('"') ? `'${name}'` : `"${name}"`;
}

/** Quotes, or an @ at the start of a later word, show that the user has separated the names already. */
const SEPARATED_NAMES = /^["']|["']$|[ \t]["'@]/;

/** True if text with a space in it may be one name, such as "@Domain Admins", unlike a list, such as "@OWNER @SYSTEM". */
export function mayBeOneName(text: string): boolean {
  const [first, second] = wordsOf(text);
  if (!first || !second || SEPARATED_NAMES.test(text)) return false;
  return !/^@(?:owner|system)$/i.test(first.text);
}

/** The advice for a value that starts with a group and lacks its type. Words that may be one group's name get quotes. */
function withUserType(text: string): string | undefined {
  if (!/^["']?@/.test(text)) return undefined;
  return `user ${mayBeOneName(text) ? quoteName(text) : text}`;
}

function nameIssue(word: Word, type: Requirement["type"], isOnlyName: boolean): Issue | undefined {
  const issue = (message: string, better?: string): Issue => ({ type: "misread", message, better, part: word });
  const name = unquote(word.text);
  const isQuoted = name !== word.text;
  if (isQuoted && name.length === word.text.length - 1) return issue("This quote is never closed.");
  if (!isQuoted && name.includes(",")) {
    const message = `Commas do not separate names, so this is one ${type === "group" ? "group" : "user"}, ${quote(name)}.`;
    return issue(message, name.replace(/,+/g, " ").trim());
  }
  if (!name.startsWith("@") || asciiLower(name) === "@system") return undefined;
  if (type === "group") {
    const message = `After "group" the @ is part of the name, so cupsd looks for a group ${quote(name)}.`;
    return issue(message, asciiLower(name) === "@owner" ? undefined : quoteName(name.slice(1)));
  }
  if (isQuoted) return undefined;
  if (isOnlyName && asciiLower(name).startsWith("@authkey("))
    return issue("Only macOS builds know @AUTHKEY. Elsewhere it matches nobody.");
  const near =
    name === name.toUpperCase() && asciiLower(name) !== "@owner"
      ? closestMatch(name, ["@OWNER", "@SYSTEM"])
      : undefined;
  return near || name === "@LOCAL" ? issue(`cupsd looks for a group named ${quote(name.slice(1))}.`, near) : undefined;
}

export function readRequire(text: string): ParsedValue {
  const first = /^[^ \t\v\f\r\n]*/.exec(text)?.[0] ?? "";
  const type = REQUIRE_TYPES.find((candidate) => candidate === asciiLower(first));
  if (!type) {
    const near = closestMatch(first, REQUIRE_TYPES);
    const better = withUserType(text) ?? (near && near + text.slice(first.length));
    const apache = /^(?:all|ip|host|local)$/i.test(first) ? " For addresses, use Order, Allow and Deny." : "";
    return rejected(`Require starts with valid-user, user or group, not ${quote(first)}.${apache}`, better);
  }
  const words = requireWords(text).slice(1);
  const issues = words.flatMap((word) => nameIssue(word, type, words.length === 1) ?? []);
  if (type === "valid-user" && words.length > 0) {
    const message = "With names after it, only those users are allowed.";
    issues.push({ type: "misread", message, better: `user${text.slice(first.length)}` });
  } else if (type !== "valid-user" && words.length === 0) {
    const message = type === "user" ? "With no names, every user is allowed." : "With no names, nobody is allowed.";
    issues.push({ type: "misread", message, better: type === "user" ? "valid-user" : undefined });
  }
  return { value: { kind: "require", value: { type, names: words.map((word) => unquote(word.text)) } }, issues };
}
