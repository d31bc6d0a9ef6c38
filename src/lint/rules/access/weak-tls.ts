import { THIS_MACHINE } from "../../../access/decide/request/request.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import { splitClients } from "../../../access/matrix/classes/client-classes.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfValue } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import { rewrite, shownBy } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

const WEAKNESSES: Readonly<Record<string, string>> = {
  AllowSSL3: "SSL 3.0",
  AllowRC4: "RC4",
  AllowDH: "plain Diffie-Hellman",
  "MinTLS1.0": "TLS 1.0",
  "MinTLS1.1": "TLS 1.1",
  "MaxTLS1.0": "nothing newer than TLS 1.0",
  "MaxTLS1.1": "nothing newer than TLS 1.1",
};

/** A later word can undo an earlier one: None clears the ciphers, and each bound replaces the last. */
function wordsInEffect(words: readonly string[]): string[] {
  const ciphers = words
    .slice(words.lastIndexOf("None") + 1)
    .filter((word) => word === "AllowRC4" || word === "AllowDH");
  const bounds = [/^MinTLS|SSL3|^DenyTLS/, /^MaxTLS/].flatMap(
    (bound) => words.findLast((word) => bound.test(word)) ?? [],
  );
  return [...bounds, ...ciphers];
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
    const weak = wordsInEffect(entry.value.value).flatMap((word) => WEAKNESSES[word] ?? []);
    if (weak.length === 0) return;
    const client =
      splitClients([]).find((each) => listenerFor(context.server, each.client, true))?.client ?? THIS_MACHINE;
    const minimum = entry.definition.keywords.includes("MinTLS1.2") ? ["MinTLS1.2"] : [];
    const kept = entry.value.value.filter((word) => !WEAKNESSES[word] && word !== "None");
    const safer = kept.some((word) => word.startsWith("MinTLS")) ? kept : [...kept, ...minimum];
    const advice = `Write SSLOptions ${safer.join(" ") || "None"}.`;
    const probe = { client, action: { method: "GET", path: "/" }, identity: {}, tls: true } as const;
    const at = rangeOfValue(entry.statement);
    const suggestion = rewrite(at, safer.join(" ") || "None");
    report({ at, suggestion, ...shownBy(probe, `This offers ${joinList(weak)}, which is no longer safe.`, advice) });
  },
};
