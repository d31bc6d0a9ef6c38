import { readable } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import type { Traits } from "../catalog/releases/history.js";
import { isLoopback } from "../values/address.js";
import type { AccessRules, HostRule, ParsedEntry, Section } from "./model.js";

const LISTS = ["allow", "deny", "names"] as const;
const NOTHING_COPIED: AccessRules["inheritedLists"] = new Set();

export function emptyAccessRules(section: Section): AccessRules {
  return {
    section,
    order: "deny,allow",
    authType: "None",
    level: "anonymous",
    satisfy: "all",
    encryptionRequired: false,
    allow: [],
    deny: [],
    names: [],
    setBy: {},
    inheritedLists: NOTHING_COPIED,
  };
}

/**
 * cupsdCopyLocation. Its cupsArrayDup forgets how to copy elements, so whatever a Limit adds to a list that it
 * inherited is kept as a pointer into a buffer that is soon reused.
 */
export function copyAccessRules(from: AccessRules, section: Section): AccessRules {
  const copied = new Set(LISTS.filter((list) => from[list].length > 0));
  return {
    ...from,
    section,
    allow: [...from.allow],
    deny: [...from.deny],
    names: [...from.names],
    setBy: { ...from.setBy },
    inheritedLists: copied,
  };
}

function setLevel(rules: AccessRules, level: AccessRules["level"], entry: ParsedEntry): void {
  rules.level = level;
  rules.setBy.level = entry;
}

function setAuthType(rules: AccessRules, authType: string, entry: ParsedEntry): void {
  rules.authType = authType;
  rules.setBy.authType = entry;
  if (authType === "None") setLevel(rules, "anonymous", entry);
  else if (rules.level === "anonymous") setLevel(rules, "user", entry);
}

function addName(rules: AccessRules, written: string, entry: ParsedEntry): void {
  // One stray byte makes the whole file Latin-1. The name has to compare equal to the UTF-8 of an account all the same.
  const name = readable(written, entry.statement.document.encoding);
  rules.names.push({ name, entry, corrupt: rules.inheritedLists.has("names") });
}

/** Applies one line of a Location or Limit to its access rules, as parse_aaa does. */
export function applyAccessLine(rules: AccessRules, entry: ParsedEntry, traits: Traits): void {
  const { definition, value } = entry;
  if (value.kind === "hosts") {
    const list = definition.name === "Allow" ? "allow" : "deny";
    for (const pattern of value.value) rules[list].push({ pattern, entry, corrupt: rules.inheritedLists.has(list) });
  } else if (value.kind === "require") {
    const level = value.value.type === "group" ? "group" : "user";
    if (!traits.requireKeepsLevel || rules.level === "anonymous") setLevel(rules, level, entry);
    for (const name of value.value.names) addName(rules, name, entry);
  } else if (definition.name === "Order") {
    rules.order = value.value as AccessRules["order"];
    rules.setBy.order = entry;
  } else if (definition.name === "Satisfy") {
    rules.satisfy = value.value as AccessRules["satisfy"];
    rules.setBy.satisfy = entry;
  } else if (definition.name === "Encryption") {
    rules.encryptionRequired = value.value === "Required";
    rules.setBy.encryption = entry;
  } else if (definition.name === "AuthType") {
    setAuthType(rules, String(value.value), entry);
  } else if (definition.name === "AuthGroupName") {
    addName(rules, String(value.value), entry);
  } else if (value.value === "Anonymous") {
    // This branch and the next are for AuthClass.
    setAuthType(rules, "None", entry);
  } else {
    setLevel(rules, value.value === "User" ? "user" : "group", entry);
    if (value.value === "System") addName(rules, "@SYSTEM", entry);
  }
}

export function isLoopbackRule({ pattern }: HostRule): boolean {
  if (pattern.type === "name") return asciiLower(pattern.name) === "localhost";
  return (
    pattern.type === "network" &&
    (isLoopback({ family: 4, bits: pattern.network.address }) || pattern.network.address === 1n)
  );
}
