import { quote } from "../../util/escape.js";
import { closestMatch } from "../../util/typos.js";
import { asciiLower, type Word, wordsOf } from "../../util/words.js";
import type { Requirement } from "../syntax/typed-value.js";
import { type Issue, type ParsedValue, rejected } from "./value.js";

const TYPES = ["valid-user", "user", "group"] as const;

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

function nameIssue(word: Word, type: Requirement["type"], isOnlyName: boolean): Issue | undefined {
  const issue = (message: string, better?: string): Issue => ({ type: "misread", message, better, part: word });
  const name = unquote(word.text);
  if (name !== word.text)
    return name.length === word.text.length - 1 ? issue("This quote is never closed.") : undefined;
  if (name.includes(",")) {
    const message = `Commas do not separate names, so this is one ${type === "group" ? "group" : "user"}, ${quote(name)}.`;
    return issue(message, name.replace(/,+/g, " ").trim());
  }
  if (!name.startsWith("@") || asciiLower(name) === "@system") return undefined;
  if (type === "group") {
    const message = `After "group" the @ is part of the name, so cupsd looks for a group ${quote(name)}.`;
    return issue(message, asciiLower(name) === "@owner" ? undefined : name.slice(1));
  }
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
  const type = TYPES.find((candidate) => candidate === asciiLower(first));
  if (!type) {
    const near = closestMatch(first, TYPES);
    const asUsers = first.startsWith("@") ? `user ${text}` : undefined;
    const better = near ? near + text.slice(first.length) : asUsers;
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
