import { LOOPBACK_CLIENT, type ParsedRequest } from "../../../access/decide/request/request.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import { splitClients } from "../../../access/matrix/classes/client-classes.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfValue } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import { replacementChange, withExampleRequest } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** What each unsafe word of SSLOptions offers, in words that follow "This offers". */
const WEAKNESSES: Readonly<Record<string, string>> = {
  AllowSSL3: "SSL 3.0",
  AllowRC4: "RC4",
  AllowDH: "plain Diffie-Hellman",
  "MinTLS1.0": "TLS 1.0",
  "MinTLS1.1": "TLS 1.1",
  "MaxTLS1.0": "nothing newer than TLS 1.0",
  "MaxTLS1.1": "nothing newer than TLS 1.1",
};

const SETS_MINIMUM_VERSION = /^MinTLS|SSL3|^DenyTLS/;
const SETS_MAXIMUM_VERSION = /^MaxTLS/;

/** A later word can undo an earlier one: None clears the ciphers, and each version bound replaces the one before. */
function wordsInEffect(words: readonly string[]): string[] {
  const minimum = words.findLast((word) => SETS_MINIMUM_VERSION.test(word));
  const maximum = words.findLast((word) => SETS_MAXIMUM_VERSION.test(word));
  const afterNone = words.slice(words.lastIndexOf("None") + 1);
  const ciphers = afterNone.filter((word) => word === "AllowRC4" || word === "AllowDH");
  return [minimum, maximum, ...ciphers].filter((word) => word !== undefined);
}

/** The value without its unsafe words, and with TLS 1.2 as the minimum if the release has that keyword. */
function safeValue(words: readonly string[], keywords: readonly string[]): string {
  const safeWords = words.filter((word) => !WEAKNESSES[word] && word !== "None");
  const hasMinimum = safeWords.some((word) => word.startsWith("MinTLS"));
  if (!hasMinimum && keywords.includes("MinTLS1.2")) safeWords.push("MinTLS1.2");
  return safeWords.join(" ") || "None";
}

export const weakTls: Rule = {
  name: "weak-tls",
  severity: "warning",
  group: "access",
  opensServer: true,
  summary: "SSLOptions asks for a broken protocol or cipher.",
  details:
    "That is SSL 3.0, TLS 1.0 and 1.1, RC4 and plain Diffie-Hellman. The system's own TLS policy may still forbid them.",
  example: { text: "SSLOptions AllowSSL3" },
  check(context: LintContext, report: Report): void {
    const entry = entriesFor(context.model, "SSLOptions").at(-1);
    if (entry?.value.kind !== "list") return;
    const words = entry.value.value;
    const weaknesses = wordsInEffect(words).flatMap((word) => WEAKNESSES[word] ?? []);
    if (weaknesses.length === 0) return;
    const networkClient = splitClients([]).find(({ client }) => listenerFor(context.server, client, true))?.client;
    const client = networkClient ?? LOOPBACK_CLIENT;
    const request: ParsedRequest = { client, action: { method: "GET", path: "/" }, identity: {}, tls: true };
    const value = safeValue(words, entry.definition.keywords);
    const problem = `This offers ${joinList(weaknesses)}, which is no longer safe.`;
    const at = rangeOfValue(entry.statement);
    report({
      at,
      suggestion: replacementChange(at, value),
      ...withExampleRequest(request, problem, `Write SSLOptions ${value}.`),
    });
  },
};
