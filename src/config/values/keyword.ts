import { joinList } from "../../util/english.js";
import { quote } from "../../util/escape.js";
import { closestMatch } from "../../util/typos.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import { describeAbsence, type Release } from "../catalog/releases/releases.js";
import { accepted, type Issue, misread, type ParsedValue, rejected, type Value } from "./value.js";

/** Words that people carry over from other programs and from the man page, with keywords that may be meant. */
const LIKELY_KEYWORDS: Readonly<Record<string, readonly string[]>> = {
  warning: ["warn"],
  verbose: ["debug", "all"],
  prod: ["ProductOnly"],
  "retry-this-job": ["retry-current-job"],
  digest: ["Basic"],
  basicdigest: ["Basic"],
  kerberos: ["Negotiate"],
  always: ["Required"],
  yes: ["Required"],
  enabled: ["On"],
  disabled: ["Off"],
  "1": ["On"],
  "0": ["Off"],
  off: ["Never", "none"],
  no: ["Never", "none"],
};

function lookUp<T>(table: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

function matchKeyword(word: string, definition: Definition): string | undefined {
  const lowerCase = asciiLower(word);
  return (
    definition.keywords.find((keyword) => keyword.toLowerCase() === lowerCase) ?? lookUp(definition.synonyms, lowerCase)
  );
}

export function guessKeyword(word: string, { keywords }: Definition): string | undefined {
  return (
    lookUp(LIKELY_KEYWORDS, asciiLower(word))?.find((keyword) => keywords.includes(keyword)) ??
    closestMatch(word, keywords)
  );
}

function unknownKeyword(word: string, definition: Definition, release: Release): Omit<Issue, "type"> {
  const better = guessKeyword(word, definition);
  for (const [keyword, lifetime] of Object.entries(definition.keywordLifetimes ?? {})) {
    if (asciiLower(keyword) !== asciiLower(word)) continue;
    return { message: `${keyword} ${describeAbsence(lifetime, release)}.`, better: lifetime.until && better };
  }
  return { message: `${definition.name} takes ${joinList(definition.keywords, "or")}, not ${quote(word)}.`, better };
}

export function readKeyword(text: string, definition: Definition, release: Release): ParsedValue {
  const keyword = matchKeyword(text, definition);
  if (!keyword) return { issues: [{ type: "rejected", ...unknownKeyword(text, definition, release) }] };
  if (definition.name === "Sandboxing" && keyword === "off" && release.traits.refusesSandboxingOff) {
    return rejected("A cupsd that runs as root refuses to turn sandboxing off.", "relaxed");
  }
  const value: Value = { kind: "keyword", value: keyword };
  if (asciiLower(text) !== "always") return accepted(value);
  const message = "cupsd logs an error for Always here, and uses Required.";
  return { value, issues: [{ type: "skipped", message, better: keyword, equivalent: true }] };
}

/**
 * Reads a list of keywords. cupsd expects exactly one separator between two, and takes two in a row for an empty word.
 */
export function readKeywords(text: string, definition: Definition, release: Release): ParsedValue {
  const commas = definition.separator === "either";
  const words = wordsOf(text, commas ? /[^ \t\v\f,]+/g : /[^ \t\v\f]+/g);
  const issues: Issue[] = [];
  const keywords: string[] = [];
  const known = words.filter((word) => matchKeyword(word.text, definition));
  for (const word of words) {
    const keyword = matchKeyword(word.text, definition);
    if (keyword) keywords.push(keyword);
    else if (definition.setting === "BrowseLocalProtocols" && /^(?:cups|slp|ldap|lpd|smb)$/i.test(word.text)) {
      const message = `The ${asciiLower(word.text)} protocol was removed in CUPS 1.6, and cupsd skips the word.`;
      const better = known.map(({ text }) => text).join(" ") || "none";
      if (!issues.some((issue) => issue.equivalent))
        issues.push({ type: "skipped", message, better, equivalent: true });
    } else {
      const { message, better } = unknownKeyword(word.text, definition, release);
      const repeated = issues.some((issue) => issue.part) ? `${quote(word.text)} is unknown too.` : undefined;
      const spaced = word.text.includes(",") ? word.text.replace(/,+/g, " ").trim() : undefined;
      const skipping = `${repeated ?? message} cupsd skips the word.`;
      issues.push({ type: "skipped", message: skipping, better: spaced ?? better, part: word });
    }
  }
  if (issues.length === 0 && (commas ? /^,|[ \t,]{2}/ : /[ \t]{2}/).test(text)) {
    const message = "Two separators in a row make an empty word, for which cupsd logs an error.";
    const better = words.map((word) => word.text).join(" ") || "none";
    issues.push({ type: "skipped", message, better, equivalent: true });
  }
  return { value: { kind: "list", value: keywords }, issues };
}

export function readOrder(text: string): ParsedValue {
  const lowerCase = asciiLower(text);
  const order = ["allow,deny", "deny,allow"].find((one) => lowerCase.startsWith(one.replace(/,.*/, "")));
  if (!order)
    return rejected(
      `Order takes allow,deny or deny,allow, not ${quote(text)}.`,
      closestMatch(text, ["allow,deny", "deny,allow"]),
    );
  const value: Value = { kind: "keyword", value: order };
  if (lowerCase === order || lowerCase.replace(/[ \t,]+/, ",") === order) return accepted(value);
  const effect =
    order === "allow,deny" ? "denies every client that no Allow matches" : "allows every client that no Deny matches";
  return misread(value, `cupsd looks only at the first word, so this is ${order}, which ${effect}.`, order);
}
