import { decide } from "../../../access/decide/checks/decide.js";
import { type Action, ANY_INTERFACE, type Client } from "../../../access/decide/request/request.js";
import { hostIndex, matchClient } from "../../../access/decide/server/host-index.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import { type AddressClass, addressClasses } from "../../../access/matrix/classes/address-classes.js";
import { type NamedNetwork, networksOf, THIS_MACHINE_CLASS } from "../../../access/matrix/classes/client-classes.js";
import { requestsTo } from "../../../access/matrix/core/block-requests.js";
import { cellsOf, GETTING_IN, probeOf } from "../../../access/matrix/core/cells.js";
import { blockOf, editIn } from "../../../advice/suggest/block.js";
import { isLoopbackRule } from "../../../config/model/access-rules.js";
import type { AccessRules, HostRule } from "../../../config/model/model.js";
import { describeLineNumber, rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import type { Address } from "../../../config/values/address.js";
import { type HostPattern, hostKey } from "../../../config/values/host-pattern.js";
import { groupBy, uniqueBy } from "../../../util/collections.js";
import type { Change } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import { shownBy, withSuggestion } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

interface IdleTerm {
  term: HostRule;
  /** Why the line has no effect: one of three reasons, or the line that overrides it. */
  cause: "this-machine" | "nobody-allowed" | "nobody-denied" | Statement;
  problem: string;
  advice: string;
  /** A client that is denied, or a test for those that the line was meant to keep out. */
  affected: Client | ((client: Client) => boolean);
  severity?: "info";
  suggestion?: Change;
}

/** Under the other Order, Deny all would beat every Allow. */
function reverseOrder(context: LintContext, rules: AccessRules): Change | undefined {
  if (rules.deny.some(({ pattern }) => pattern.type === "all")) return undefined;
  return withSuggestion(context, "", [editIn(blockOf(rules), "set", "Order", "allow,deny")], rules.section).suggestion;
}

function traitsMatching(pattern: HostPattern): Partial<Client> {
  if (pattern.type === "all") return {};
  if (pattern.type === "name") return { name: pattern.name.replace(/^\./, "host.") };
  return { via: [pattern.type === "interface" ? pattern.name : ANY_INTERFACE] };
}

/** Returns a function that gives one client for each class of network clients that a term matches. */
function clientsByTerm(
  classes: readonly AddressClass<NamedNetwork>[],
  looksUpNames: boolean,
): (term: HostRule) => Client[] {
  const client = (address: Address, more: Partial<Client> = {}): Client => ({ address, local: false, ...more });
  const byNetwork = groupBy(
    classes.flatMap(({ example, within }) => within.map(({ term }) => ({ key: hostKey(term.pattern), example }))),
    ({ key }) => key,
  );
  return ({ pattern }) => {
    if (pattern.type === "network")
      return (byNetwork.get(hostKey(pattern)) ?? []).map(({ example }) => client(example));
    if (pattern.type === "none" || (pattern.type === "name" && !looksUpNames)) return [];
    const more = traitsMatching(pattern);
    return classes.map(({ example }) => client(example, more));
  };
}

function* idleTerms(context: LintContext, rules: AccessRules): Iterable<IdleTerm> {
  const { server } = context;
  for (const term of rules.deny.filter(isLoopbackRule)) {
    yield {
      term,
      cause: "this-machine",
      affected: ({ local }) => local,
      problem: "This machine cannot be denied.",
      advice: "Use Require to limit local users.",
    };
  }
  const open = rules.order === "deny,allow";
  const [base, overriding] = open ? [rules.deny, rules.allow] : [rules.allow, rules.deny];
  if (overriding.length === 0 || (base.length === 0 && overriding.every(({ pattern }) => pattern.type === "all")))
    return;
  const [baseIndex, overridingIndex] = [hostIndex(server, base), hostIndex(server, overriding)];
  const classes = addressClasses(networksOf([baseIndex, overridingIndex]));
  const clientsOf = clientsByTerm(classes, server.looksUpNames);

  for (const term of base) {
    const clients = clientsOf(term);
    const [client] = clients;
    if (!client || !clients.every((each) => matchClient(overridingIndex, each))) continue;
    const { statement } = (matchClient(overridingIndex, client) as HostRule).entry;
    const winner = `${open ? "Allow" : "Deny"} on ${describeLineNumber(statement)}`;
    const advice = open
      ? "Write Order allow,deny to let a Deny win."
      : "Under this Order, a client that no Allow matches is denied without any Deny.";
    const own = hostIndex(server, [term]);
    yield {
      term,
      cause: statement,
      advice,
      problem: `This has no effect: under Order ${rules.order} the ${winner} wins.`,
      affected: open ? (other) => !other.local && Boolean(matchClient(own, other)) : client,
      suggestion: open ? reverseOrder(context, rules) : undefined,
    };
  }

  const unsure = baseIndex.interfaces.size > 0 || baseIndex.names.size > 0;
  const stranger = classes.find(({ within }) => within.length === 0)?.example;
  for (const term of unsure ? [] : overriding) {
    const clients = term.pattern.type === "all" ? [] : clientsOf(term);
    const [client] = clients;
    if (!client || clients.some((each) => matchClient(baseIndex, each))) continue;
    if (!open)
      yield {
        term,
        cause: "nobody-allowed",
        affected: client,
        severity: "info",
        problem: "This has no effect: no line allows these clients.",
        advice: "It can go.",
      };
    else if (stranger && !overridingIndex.everyone) {
      const order = rules.setBy.order ? "Order deny,allow" : "the default Order, deny,allow,";
      yield {
        term,
        cause: "nobody-denied",
        affected: (other) => !other.local && !matchClient(overridingIndex, other),
        problem: `This restricts nothing: ${order} allows everybody who is not denied.`,
        advice: "Write Order allow,deny.",
        suggestion: reverseOrder(context, rules),
      };
      return;
    }
  }
}

/** An example has to get through the whole server. If none does, the line is only untidy. */
function exampleOf(
  context: LintContext,
  actions: readonly Action[],
  { affected, problem, advice, severity }: IdleTerm,
): Omit<Finding, "at"> {
  const { server } = context;
  if (typeof affected !== "function") {
    const probe = { client: affected, action: actions[0] as Action, identity: {}, tls: true };
    const isRefused = listenerFor(server, affected, true) && decide(server, probe).decision === "deny";
    return {
      severity,
      ...(isRefused ? shownBy(probe, problem, advice) : { message: `${problem} ${advice}` }),
    };
  }
  for (const action of actions) {
    const cells = [undefined, [THIS_MACHINE_CLASS]].flatMap((among) => cellsOf(server, action, GETTING_IN, among));
    const cell = cells.find(({ clients }) => affected(clients.client));
    if (cell) return shownBy(probeOf(cell), problem, advice);
  }
  const message = `${problem} Those clients are still blocked by another block, or by the listeners. ${advice}`;
  return { severity: "info", message };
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
      const { allow, deny } = rules;
      // Allow lines alone under Order allow,deny, the usual case, all count.
      if (deny.length === 0 && (allow.length === 0 || rules.order === "allow,deny")) continue;
      if (!context.isSound(rules) || [...allow, ...deny].some(({ corrupt }) => corrupt)) continue;
      const own = [...idleTerms(context, rules)].filter(({ term }) => term.entry.section.rules === rules);
      const actions = own.length > 0 ? requestsTo(context.server, rules) : [];
      if (actions.length === 0) continue;
      // One Deny that beats every Allow is one mistake.
      for (const idle of uniqueBy(own, ({ cause }) => cause)) {
        const at = rangeOfStatement(idle.term.entry.statement);
        report({ at, suggestion: idle.suggestion, ...exampleOf(context, actions, idle) });
      }
    }
  },
};
