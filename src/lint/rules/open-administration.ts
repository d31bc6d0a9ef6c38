import { asksForUser, authTypeOf } from "../../access/server.js";
import { CONFIG_PATH, operationName } from "../../catalog/operations.js";
import { listensOnNetwork } from "../../model/binding.js";
import { type Statement, whereIs } from "../../model/statements.js";
import { groupBy } from "../../text/collections.js";
import { listOf } from "../../text/words.js";
import { passesUnasked, trustsNames, unprovenLimits, whoIs } from "../administration.js";
import type { Context } from "../context.js";
import { addPolicy, guardOperations, guardPath } from "../cures.js";
import { shownBy } from "../findings.js";
import type { Finding, Report, Rule } from "../rule.js";

const ADVICE = "AuthType Default and Require user @SYSTEM";

const ADD_POLICY =
  "The built-in policy of this release leaves printer administration open, so add a <Policy default> such as the stock file has.";

function openConfiguration(context: Context, report: Report): void {
  const terms = context.server.locations.forRequest(CONFIG_PATH, "PUT");
  if (!terms || asksForUser(terms, authTypeOf(context.server, terms)) || !context.isSound(terms)) return;
  const witness = passesUnasked(context, [{ method: "PUT", path: CONFIG_PATH }]);
  if (!witness) return;
  const { client } = witness.probe;
  const location = (terms.section.place === "location" ? terms.section : terms.section.parent)?.open?.value ?? "";
  const ownBlock = location.startsWith("/admin/conf");
  if (client.local && !location.startsWith("/admin")) return;
  const advice = ownBlock ? `Give it ${ADVICE}.` : `Add <Location /admin/conf> with ${ADVICE}.`;
  const shown = shownBy(witness.probe, `${whoIs(client)} can replace cupsd.conf without a password.`, "passes", advice);
  const suggestion = guardPath(context, terms.section, "/admin/conf");
  report({
    at: whereIs(terms.section.open as Statement),
    severity: client.local ? "info" : "warning",
    suggestion,
    ...shown,
  });
}

function openOperations(context: Context, report: Report): void {
  for (const { policy, terms, operations, actions } of unprovenLimits(context)) {
    // A policy with no Limit for these has a missing-limit-all finding.
    if (!terms || trustsNames(context, terms) || (policy.builtIn && !listensOnNetwork(context.model))) continue;
    const witness = passesUnasked(context, actions());
    if (!witness) continue;
    const { probe, verdict } = witness;
    // The built-in policy has no line, so the finding goes to the Location that admits the client.
    const at = (policy.builtIn ? verdict.checks[0]?.terms : terms)?.section.open;
    if (!at || (policy.builtIn && probe.client.local)) continue;
    const problem = `${whoIs(probe.client)} can use ${listOf(operations.map(operationName), "and", 2)} without a password.`;
    const listed = policy.limits.has(operations[0] ?? 0);
    const limitAdvice = listed ? `Give the Limit ${ADVICE}.` : `Put them in a Limit with ${ADVICE}.`;
    const advice = policy.builtIn ? ADD_POLICY : limitAdvice;
    report({
      at: whereIs(at),
      severity: probe.client.local ? "info" : "warning",
      suggestion: policy.builtIn ? addPolicy(context) : guardOperations(context, terms.section, operations),
      ...shownBy(probe, problem, "passes", advice),
    });
  }
}

export const openAdministration: Rule = {
  name: "open-administration",
  severity: "warning",
  group: "access",
  summary: "The configuration can be replaced, or printers managed, without a password.",
  details:
    "Either is enough to run programs on the server. `<Location /admin>` does not protect printer operations, since they can be posted to any path; only the Policy does, and from 2.4.3 on the built-in one does not. Allow lines alone protect nothing from a client that reaches the web interface, whose forms call cupsd from the server itself. Where only this machine gets through, this is info.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: Context, report: Report): void {
    const findings: Finding[] = [];
    for (const look of [openConfiguration, openOperations]) look(context, (finding) => void findings.push(finding));
    // Where one Location lets both through, that is one finding with two things to add.
    for (const [first, ...others] of groupBy(findings, ({ at }) => at.start).values()) {
      const edits = [first, ...others.slice(0, 1)].flatMap((finding) => finding?.suggestion?.edits ?? []);
      const suggestion = edits.length > 0 ? { title: "Ask for an administrator's password", edits } : undefined;
      if (first)
        report(others.length > 0 ? { ...first, message: `${first.message} ${ADD_POLICY}`, suggestion } : first);
    }
  },
};
