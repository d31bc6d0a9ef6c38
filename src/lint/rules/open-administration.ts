import { ANONYMOUS } from "../../access/identity-classes.js";
import { type Action, CONFIG_PATH } from "../../access/request.js";
import { asksForUser, authTypeOf } from "../../access/server.js";
import { findWitness, type Witness } from "../../access/survey.js";
import { operationName } from "../../catalog/operations.js";
import { entriesFor } from "../../model/settings.js";
import { type Statement, whereIs } from "../../model/statements.js";
import { listOf } from "../../text/words.js";
import { candidates, trustsNames, unprovenLimits, whoIs } from "../administration.js";
import type { Context } from "../context.js";
import { shownBy } from "../findings.js";
import type { Finding, Rule } from "../rule.js";

const ADVICE = "AuthType Default and Require user @SYSTEM";

function passesUnasked(context: Context, actions: readonly Action[]): Witness | undefined {
  for (const [action, clients] of candidates(context, actions)) {
    // What Satisfy any lets through is that rule's finding.
    const witness = findWitness(
      context.server,
      action,
      clients,
      [ANONYMOUS],
      ({ decision, checks }) =>
        decision === "allow" && checks.every((check) => check.admitted && check.reason !== "address-suffices"),
    );
    if (witness) return witness;
  }
  return undefined;
}

function* openConfiguration(context: Context): Iterable<Finding> {
  const rules = context.server.locations.forRequest(CONFIG_PATH, "PUT");
  if (!rules || asksForUser(rules, authTypeOf(context.server, rules)) || !context.isSound(rules)) return;
  const witness = passesUnasked(context, [{ method: "PUT", path: CONFIG_PATH }]);
  if (!witness) return;
  const { client } = witness.probe;
  const location = (rules.section.place === "location" ? rules.section : rules.section.parent)?.open?.value ?? "";
  const ownBlock = location.startsWith("/admin/conf");
  if (client.local && !location.startsWith("/admin")) return;
  const advice = ownBlock ? `Give it ${ADVICE}.` : `Add <Location /admin/conf> with ${ADVICE}.`;
  const shown = shownBy(witness.probe, `${whoIs(client)} can replace cupsd.conf without a password.`, "passes", advice);
  yield { at: whereIs(rules.section.open as Statement), severity: client.local ? "info" : "warning", ...shown };
}

export const openAdministration: Rule = {
  name: "open-administration",
  severity: "warning",
  group: "access",
  summary: "The configuration can be replaced, or printers managed, without a password.",
  details:
    "Either is enough to run programs on the server. `<Location /admin>` does not protect printer operations, since they can be posted to any path; only the Policy does. Where only this machine gets through, this is info.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  *check(context: Context): Iterable<Finding> {
    yield* openConfiguration(context);
    for (const { policy, rules, operations, actions } of unprovenLimits(context)) {
      // A policy with no Limit for these has a missing-limit-all finding.
      if (!rules || trustsNames(context, rules)) continue;
      const witness = passesUnasked(context, actions());
      const at = policy.builtIn ? entriesFor(context.model, "DefaultAuthType").at(-1)?.statement : rules.section.open;
      if (!witness || !at) continue;
      const { client } = witness.probe;
      const problem = `${whoIs(client)} can use ${listOf(operations.map(operationName), "and", 2)} without a password.`;
      const advice = policy.limits.has(operations[0] ?? 0)
        ? `Give the Limit ${ADVICE}.`
        : `Put them in a Limit with ${ADVICE}.`;
      yield {
        at: whereIs(at),
        severity: client.local ? "info" : "warning",
        ...shownBy(witness.probe, problem, "passes", advice),
      };
    }
  },
};
