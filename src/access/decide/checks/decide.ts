import type { Identity, Probe } from "../request/request.js";
import type { Server } from "../server/server.js";
import { matchOf } from "./match.js";
import { RequestCheck } from "./request-check.js";
import { decisiveUnknowns, explore } from "./unknowns.js";
import type { AssumeUnknown, Check, Verdict } from "./verdict.js";
import { hasWebInterface, programClient } from "./web-form.js";

/** The page's program calls cupsd as this machine: with no proof at first, then with a certificate for the visitor. */
function follow(server: Server, probe: Probe, ask: AssumeUnknown): Verdict {
  const match = matchOf(server, probe.action);
  const { form } = match;
  if (!form) return new RequestCheck(server, probe, ask).run(match);
  const checksOf = ({ checks }: Verdict, request: Probe): Check[] => {
    for (const check of checks) check.request = request;
    return checks;
  };
  const visit: Probe = { ...probe, action: form.visit.action };
  const browser = new RequestCheck(server, visit, ask);
  const page = browser.run(form.visit);
  const pageChecks = checksOf(page, visit);
  if (page.decision !== "allow") return { ...page, checks: pageChecks };
  if (!hasWebInterface(server)) return browser.verdict("deny", pageChecks, "no-web-interface");
  const client = programClient(server);
  if (!client) return browser.verdict("deny", pageChecks, "no-way-back");
  if (form.readsDisk) return browser.verdict("allow", pageChecks, "read-from-disk");

  const { provedAs } = browser;
  const { guest } = form;
  const visitor: Identity = provedAs ? probe.identity : { user: guest, owner: probe.identity.owner, groups: [] };
  const claim: Identity = guest ? { ...visitor, auth: "none" } : {};
  let call: Probe = { client, identity: claim, action: form.sent.action, tls: false };
  let answer = new RequestCheck(server, call, ask).run(form.sent);
  const mayCertify = provedAs && (client.address === null || !server.traits.certificatesNeedSocket);
  if (answer.decision === "authenticate" && mayCertify) {
    call = { ...call, identity: visitor };
    answer = new RequestCheck(server, call, ask, provedAs).run(form.sent);
  }
  const checks = [...pageChecks, ...checksOf(answer, call)];
  return { ...browser.verdict(answer.decision, checks), queueRefusal: answer.queueRefusal };
}

/** The decision is definite only if it is the same however the unknowns fall. */
export function decide(server: Server, probe: Probe): Verdict {
  const outcomes = explore((ask) => follow(server, probe, ask));
  const [{ result: verdict }] = outcomes;
  if (outcomes.every(({ result }) => result.decision === verdict.decision)) return verdict;
  // Only the checks that pass however the unknowns fall are facts.
  const checks = verdict.checks.filter((_, at) =>
    outcomes.every(({ result }) => result.checks[at]?.decision === "allow"),
  );
  const stuck = outcomes.map(({ result }) => result.checks[checks.length]).find(Boolean);
  const known: Check[] = stuck ? [...checks, { ...stuck, decision: "unknown" }] : checks;
  return { decision: "unknown", checks: known, unknowns: decisiveUnknowns(outcomes, ({ decision }) => decision) };
}
