import { joinList } from "../../util/english.js";
import { quote } from "../../util/escape.js";
import { asciiLower, type Word, wordsOf } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import type { Traits } from "../catalog/releases/history.js";
import { guessKeyword } from "./keyword.js";
import { requireWords, unquote } from "./require.js";
import { accepted, type Issue, misread, type ParsedValue, rejected, type Value } from "./value.js";

function misreadQuotes(value: Value, text: string): ParsedValue | undefined {
  const inner = /^"([^"]*)"$|^'([^']*)'$/.exec(text);
  if (!inner) return undefined;
  const message = "cupsd has no quoting here, so the quotes become part of the value.";
  return misread(value, message, (inner[1] ?? inner[2]) || undefined);
}

function readErrorPolicy(text: string, definition: Definition, traits: Traits): ParsedValue {
  if (definition.keywords.includes(text)) return accepted({ kind: "keyword", value: text });
  const message = `ErrorPolicy takes ${joinList(definition.keywords, "or")}, in lower case. cupsd uses stop-printer instead.`;
  const type = traits.checksErrorPolicy ? "skipped" : "misread";
  const issue: Issue = { type, message, better: guessKeyword(text, definition) };
  return { value: { kind: "keyword", value: "stop-printer" }, issues: [issue] };
}

export function readString(text: string, definition: Definition, traits: Traits): ParsedValue {
  if (definition.name === "ErrorPolicy") return readErrorPolicy(text, definition, traits);
  const value: Value = { kind: "string", value: text };
  if (/^=[ \t]*\S/.test(text)) return misread(value, 'cupsd takes the "=" as part of the value.', text.slice(1).trim());
  if (definition.name === "ServerName" && /[* \t,/]/.test(text)) {
    return misread(value, "ServerName is one literal host name. More names, or *, belong in ServerAlias.");
  }
  return misreadQuotes(value, text) ?? accepted(value);
}

export function readAccount(text: string, definition: Definition): ParsedValue {
  if (definition.name === "User" && /^(?:root$|0+(?!\d))/.test(text))
    return rejected("cupsd will not run filters as root.", "lp");
  const value: Value = { kind: "string", value: text };
  const id = /^\d+/.exec(text)?.[0];
  if (id && id !== text) return misread(value, `A leading digit makes this the numeric id ${id}.`);
  return /[ \t,:]|^["']/.test(text)
    ? misread(value, `cupsd looks for one account named ${quote(text)}, and stops if there is none.`)
    : accepted(value);
}

export function readVariable(text: string, definition: Definition): ParsedValue {
  const [, name, rest] = /^([^ \t\v\f]+)[ \t\v\f]+(.+)$/s.exec(text) ?? [];
  if (name === undefined || rest === undefined) {
    const better = /^\w+=./.test(text) ? text.replace("=", " ") : undefined;
    return rejected(`${definition.name} needs a name and a value, with a space between them.`, better);
  }
  const value: Value = { kind: "variable", value: { name, value: rest } };
  if (name.includes("=") || /^=[ \t]/.test(rest)) {
    const message = `cupsd splits at the first space, not at "=", so this sets ${quote(name)} to ${quote(rest)}.`;
    return misread(value, message, text.replace(/[ \t]*=[ \t]*/, " "));
  }
  const issues = (misreadQuotes(value, rest)?.issues ?? []).map((issue) => ({
    ...issue,
    part: { start: text.length - rest.length, end: text.length },
  }));
  return { value, issues };
}

export function listWords(text: string, definition: Definition): Word[] {
  if (definition.kind === "require") return requireWords(text);
  if (definition.name === "SystemGroup") return wordsOf(text, /"[^"]*"?|'[^']*'?|[^ \t\v\f,]+/g);
  if (definition.separator === "comma") return wordsOf(text, /[^,]+/g);
  return definition.separator === "either" ? wordsOf(text, /[^ \t\v\f,]+/g) : wordsOf(text);
}

function listIssue(word: Word, definition: Definition): Omit<Issue, "type"> | undefined {
  const { name, separator } = definition;
  const { text } = word;
  if (separator === "space" && text.includes(",")) {
    const message = `Commas do not separate here, so ${quote(text)} is one name.`;
    return { message, better: text.replace(/,+/g, " ").trim() };
  }
  if (separator === "comma" && /[ \t]/.test(text)) {
    const message = `Only commas separate here, so ${quote(text)} is one name.`;
    return { message, better: text.trim().replace(/[ \t]+/g, ",") };
  }
  if (name !== "SystemGroup" && /^["']/.test(text))
    return { message: "The quotes become part of the name.", better: text.replace(/["']/g, "") };
  if (name === "ServerAlias" && text !== "*" && /[*/]|^\.|^[^:]+:\d+$/.test(text)) {
    const message = "An alias is a bare host name or a lone *, so this matches no request.";
    return { message, better: /^([\w.-]+):\d+$/.exec(text)?.[1] };
  }
  if (name.endsWith("PrivateAccess") && ["all", "@acl"].includes(asciiLower(text))) {
    return {
      message: `cupsd grants nothing for ${text} here. To hide nothing, set ${name.replace("Access", "Values")} to none.`,
    };
  }
  return undefined;
}

export function readList(text: string, definition: Definition): ParsedValue {
  const words = listWords(text, definition);
  const issues = words.flatMap((word): Issue[] => {
    const issue = listIssue(word, definition);
    return issue ? [{ type: "misread", part: word, ...issue }] : [];
  });
  const names = words.map((word) => (definition.name === "SystemGroup" ? unquote(word.text) : word.text));
  return { value: { kind: "list", value: names }, issues };
}
