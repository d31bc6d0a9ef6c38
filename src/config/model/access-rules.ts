import { fold } from "../../util/words.js";
import type { Traits } from "../catalog/releases/history.js";
import { isLoopback } from "../values/address.js";
import type { HostTerm, ReadEntry, Section, Terms } from "./model.js";

const LISTS = ["allow", "deny", "names"] as const;
const NOTHING_COPIED: Terms["copied"] = new Set();

export function emptyTerms(section: Section): Terms {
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
    copied: NOTHING_COPIED,
  };
}

/**
 * cupsdCopyLocation. Its cupsArrayDup forgets how to copy elements, so whatever a Limit adds to a list that it
 * inherited is kept as a pointer into a buffer that is soon reused.
 */
export function copyTerms(from: Terms, section: Section): Terms {
  const copied = new Set(LISTS.filter((list) => from[list].length > 0));
  return {
    ...from,
    section,
    allow: [...from.allow],
    deny: [...from.deny],
    names: [...from.names],
    setBy: { ...from.setBy },
    copied,
  };
}

function setLevel(terms: Terms, level: Terms["level"], entry: ReadEntry): void {
  terms.level = level;
  terms.setBy.level = entry;
}

function setAuthType(terms: Terms, authType: string, entry: ReadEntry): void {
  terms.authType = authType;
  terms.setBy.authType = entry;
  if (authType === "None") setLevel(terms, "anonymous", entry);
  else if (terms.level === "anonymous") setLevel(terms, "user", entry);
}

function addName(terms: Terms, name: string, entry: ReadEntry): void {
  terms.names.push({ name, entry, corrupt: terms.copied.has("names") });
}

/** parse_aaa. */
export function applyTerm(terms: Terms, entry: ReadEntry, traits: Traits): void {
  const { definition, value } = entry;
  if (value.kind === "hosts") {
    const list = definition.name === "Allow" ? "allow" : "deny";
    for (const pattern of value.value) terms[list].push({ pattern, entry, corrupt: terms.copied.has(list) });
  } else if (value.kind === "require") {
    const level = value.value.type === "group" ? "group" : "user";
    if (!traits.requireKeepsLevel || terms.level === "anonymous") setLevel(terms, level, entry);
    for (const name of value.value.names) addName(terms, name, entry);
  } else if (definition.name === "Order") {
    terms.order = value.value as Terms["order"];
    terms.setBy.order = entry;
  } else if (definition.name === "Satisfy") {
    terms.satisfy = value.value as Terms["satisfy"];
    terms.setBy.satisfy = entry;
  } else if (definition.name === "Encryption") {
    terms.encryptionRequired = value.value === "Required";
    terms.setBy.encryption = entry;
  } else if (definition.name === "AuthType") {
    setAuthType(terms, String(value.value), entry);
  } else if (definition.name === "AuthGroupName") {
    addName(terms, String(value.value), entry);
  } else if (value.value === "Anonymous") {
    setAuthType(terms, "None", entry);
  } else {
    setLevel(terms, value.value === "User" ? "user" : "group", entry);
    if (value.value === "System") addName(terms, "@SYSTEM", entry);
  }
}

export function isLoopbackTerm({ pattern }: HostTerm): boolean {
  if (pattern.type === "name") return fold(pattern.name) === "localhost";
  return (
    pattern.type === "network" &&
    (isLoopback({ family: 4, bits: pattern.network.address }) || pattern.network.address === 1n)
  );
}
