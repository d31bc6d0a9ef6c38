import { decide } from "../../../access/decide/checks/decide.js";
import type { Client, ParsedRequest, RequestAction } from "../../../access/decide/request/request.js";
import { hostIndex, matchClient } from "../../../access/decide/server/host-index.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import { THIS_MACHINE_CLASS } from "../../../access/matrix/classes/client-classes.js";
import { requestsMeetingBlock } from "../../../access/matrix/core/block-requests.js";
import { probeOf, selectAllowedOrChallenged, selectCells } from "../../../access/matrix/core/cells.js";
import { editInBlock, wholeBlock } from "../../../advice/suggest/block-to-edit.js";
import type { AccessRules, HostRule } from "../../../config/model/model.js";
import { describeLineNumber, rangeOfStatement } from "../../../config/model/statements.js";
import { uniqueBy } from "../../../util/collections.js";
import type { Change } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import { withExampleRequest, withSuggestion } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import { findIneffectiveHosts, type IneffectiveHost } from "./ineffective-hosts.js";

type FindingBody = Omit<Finding, "at">;

/** A block, with requests that meet it. */
interface BlockInUse {
  context: LintContext;
  rules: AccessRules;
  actions: readonly RequestAction[];
}

/** The change to Order allow,deny. There is none with a Deny all, which would then beat every Allow. */
function orderSuggestion({ context, rules }: BlockInUse): Change | undefined {
  if (rules.deny.some(({ pattern }) => pattern.type === "all")) return undefined;
  const edit = editInBlock(wholeBlock(rules), "set", "Order", "allow,deny");
  return withSuggestion(context, "", [edit], rules.section).suggestion;
}

/** The message, with a request of `client` if the whole server really denies it. */
function withDeniedExample(block: BlockInUse, client: Client, problem: string, advice: string): FindingBody {
  const { server } = block.context;
  const request: ParsedRequest = { client, action: block.actions[0] as RequestAction, identity: {}, tls: true };
  const isDenied = listenerFor(server, client, true) && decide(server, request).decision === "deny";
  return isDenied ? withExampleRequest(request, problem, advice) : { message: `${problem} ${advice}` };
}

/**
 * The message, with a request by which a client that the line was meant to keep out gets in. If no such client gets
 * through the whole server, the line is only untidy, and the finding is info.
 */
function withAdmittedExample(
  { context: { server }, actions }: BlockInUse,
  isUnwanted: (client: Client) => boolean,
  problem: string,
  advice: string,
): FindingBody {
  for (const action of actions) {
    const ofNetwork = selectCells(server, action, selectAllowedOrChallenged);
    const ofThisMachine = selectCells(server, action, selectAllowedOrChallenged, [THIS_MACHINE_CLASS]);
    const cell = [...ofNetwork, ...ofThisMachine].find(({ clients }) => isUnwanted(clients.client));
    if (cell) return withExampleRequest(probeOf(cell), problem, advice);
  }
  const message = `${problem} Those clients are still blocked by another block, or by the listeners. ${advice}`;
  return { severity: "info", message };
}

function describeOverridden(block: BlockInUse, hostRule: HostRule, winner: HostRule, client: Client): FindingBody {
  const { context, rules } = block;
  const doesAllowWin = rules.order === "deny,allow";
  const winningLine = `${doesAllowWin ? "Allow" : "Deny"} on ${describeLineNumber(winner.entry.statement)}`;
  const problem = `This has no effect: under Order ${rules.order} the ${winningLine} wins.`;
  if (!doesAllowWin) {
    const advice = "Under this Order, a client that no Allow matches is denied without any Deny.";
    return withDeniedExample(block, client, problem, advice);
  }
  const denied = hostIndex(context.server, [hostRule]);
  const isUnwanted = (other: Client): boolean => !other.local && matchClient(denied, other) !== undefined;
  const body = withAdmittedExample(block, isUnwanted, problem, "Write Order allow,deny to let a Deny win.");
  return { suggestion: orderSuggestion(block), ...body };
}

function describeUnrestrictingAllow(block: BlockInUse): FindingBody {
  const { context, rules } = block;
  const order = rules.setBy.order ? "Order deny,allow" : "the default Order, deny,allow,";
  const problem = `This restricts nothing: ${order} allows everybody who is not denied.`;
  const allowed = hostIndex(context.server, rules.allow);
  const isUnwanted = (client: Client): boolean => !client.local && !matchClient(allowed, client);
  const body = withAdmittedExample(block, isUnwanted, problem, "Write Order allow,deny.");
  return { suggestion: orderSuggestion(block), ...body };
}

function describeIneffective(block: BlockInUse, host: IneffectiveHost): FindingBody {
  switch (host.kind) {
    case "this-machine": {
      const advice = "Use Require to limit local users.";
      return withAdmittedExample(block, ({ local }) => local, "This machine cannot be denied.", advice);
    }
    case "overridden":
      return describeOverridden(block, host.hostRule, host.winner, host.client);
    case "nobody-allowed": {
      const problem = "This has no effect: no line allows these clients.";
      return { severity: "info", ...withDeniedExample(block, host.client, problem, "It can go.") };
    }
    case "nobody-denied":
      return describeUnrestrictingAllow(block);
  }
}

/** Entries with one cause get one finding. For example, a Deny that beats every Allow is a single mistake. */
function causeOf(host: IneffectiveHost): unknown {
  return host.kind === "overridden" ? host.winner.entry.statement : host.kind;
}

function isWorthChecking(context: LintContext, rules: AccessRules): boolean {
  const { allow, deny, order } = rules;
  // In the usual block, with only Allow lines under Order allow,deny, every line has an effect.
  if (deny.length === 0 && (allow.length === 0 || order === "allow,deny")) return false;
  return context.isReadAsWritten(rules) && ![...allow, ...deny].some(({ corrupt }) => corrupt);
}

export const ineffectiveHostRule: Rule = {
  name: "ineffective-host-rule",
  severity: "warning",
  group: "access",
  recordsClients: true,
  summary: "An Allow or Deny line can never change a decision.",
  details:
    "The list that Order names last wins. So `Deny all` under `Order allow,deny` beats every Allow, and an Allow under `Order deny,allow` with no Deny blocks nobody. Where another block denies those clients, this is info.",
  example: { text: "Port 631\n<Location /admin/log>\n  Order deny,allow\n  Allow 192.0.2.0/24\n</Location>" },
  check(context: LintContext, report: Report): void {
    for (const rules of context.blocks) {
      if (!isWorthChecking(context, rules)) continue;
      // A Limit may inherit entries from its Location. Those are reported where they are written.
      const isOwn = ({ hostRule }: IneffectiveHost): boolean => hostRule.entry.section.rules === rules;
      const ineffective = findIneffectiveHosts(context.server, rules).filter(isOwn);
      if (ineffective.length === 0) continue;
      const actions = requestsMeetingBlock(context.server, rules);
      if (actions.length === 0) continue;
      for (const host of uniqueBy(ineffective, causeOf)) {
        const at = rangeOfStatement(host.hostRule.entry.statement);
        report({ at, ...describeIneffective({ context, rules, actions }, host) });
      }
    }
  },
};
