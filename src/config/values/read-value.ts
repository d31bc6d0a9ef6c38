// Reads the value of a directive as one release of cupsd does, quirks included. Each kind of value has its own reader,
// which returns what cupsd takes from the text and the issues with it. For example, "1month" as a time gives 60
// seconds, with a "misread" issue that suggests "30d".

import { type Definition, DIRECTIVE_FACTS } from "../catalog/directives/definitions.js";
import type { Release } from "../catalog/releases/releases.js";
import { readBoolean, readDevicePattern } from "./boolean.js";
import { readHosts } from "./hosts.js";
import { readInteger, readLenientInteger, readMode, readNiceness, readSize } from "./integer.js";
import { readKeyword, readKeywords, readOrder } from "./keyword.js";
import { readListener } from "./listener.js";
import { readRequire } from "./require.js";
import { readAccount, readList, readString, readVariable } from "./text.js";
import { intendedTime, readTime } from "./time.js";
import { misread, type ParsedValue } from "./value.js";

/** Old releases read some modes and times as plain integers. */
function readCount(text: string, { name }: Definition, release: Release): ParsedValue {
  const modernKind = DIRECTIVE_FACTS[name]?.kind;
  const read = readInteger(
    text,
    release.traits,
    modernKind === "mode" || modernKind === "time" ? modernKind : "integer",
  );
  const seconds =
    modernKind === "time" && /^\d+[a-z]+$/i.test(text) ? readTime(intendedTime(text) ?? "").value : undefined;
  if (!seconds) return read;
  const better = String(seconds.value);
  if (!read.value)
    return { issues: [{ type: "rejected", message: `This release takes only seconds for ${name}.`, better }] };
  return misread(read.value, `This release reads ${name} as a count, so this is ${read.value.value} seconds.`, better);
}

function readByKind(text: string, definition: Definition, release: Release): ParsedValue {
  switch (definition.kind) {
    case "boolean":
      return readBoolean(text);
    case "device-pattern":
      return readDevicePattern(text);
    case "integer":
      return readCount(text, definition, release);
    case "lenient-integer":
      return readLenientInteger(text);
    case "niceness":
      return readNiceness(text);
    case "size":
      return readSize(text, release.traits);
    case "mode":
      return readMode(text);
    case "time":
    case "retention":
      return readTime(text, definition.kind === "retention");
    case "string":
    case "path":
      return readString(text, definition, release.traits);
    case "account":
      return readAccount(text, definition);
    case "keyword":
      return readKeyword(text, definition, release);
    case "keywords":
      return readKeywords(text, definition, release);
    case "order":
      return readOrder(text);
    case "list":
      return readList(text, definition);
    case "listener":
      return readListener(text, definition.name);
    case "hosts":
      return readHosts(text, release.traits);
    case "require":
      return readRequire(text);
    case "variable":
      return readVariable(text, definition);
  }
}

/** Removes the syntax of other file formats: "=", quotes, a semicolon, digit groups, a space before a unit. */
function withoutForeignSyntax(text: string): string {
  return text
    .replace(/^[=:][ \t]*|[;,]$/g, "")
    .replace(/^["'](.*)["']$/, "$1")
    .replace(/(?<=^\d{1,3})(?:[,_]\d{3})+$/, (groups) => groups.replace(/\D/g, ""))
    .replace(/^([\d.]+)[ \t]+(?=[a-z]+$)/i, "$1");
}

export function readValue(text: string, definition: Definition, release: Release): ParsedValue {
  const read = readByKind(text, definition, release);
  const [issue] = read.issues;
  if (issue?.type !== "rejected" || issue.part) return read;
  const tidied = withoutForeignSyntax(text);
  if (tidied !== text && tidied !== "" && readByKind(tidied, definition, release).issues.length === 0)
    issue.better = tidied;
  return read;
}
