import { checkAddress } from "../../../access/decide/checks/address-check.js";
import { decide } from "../../../access/decide/checks/decide.js";
import type { Client, ParsedRequest, RequestAction } from "../../../access/decide/request/request.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import type { Server } from "../../../access/decide/server/server.js";
import { hostListsOf, splitClients } from "../../../access/matrix/classes/client-classes.js";
import { requestsMeetingBlock } from "../../../access/matrix/core/block-requests.js";
import { editInBlock, wholeBlock } from "../../../advice/suggest/block-to-edit.js";
import type { AccessRules, HostRule, Model } from "../../../config/model/model.js";
import { bindingOf, firstNetworkListener, isNetworkListener } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { familyOf } from "../../../config/values/address.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { isUnreadListener } from "../../engine/entry-index.js";
import { withExampleRequest, withSuggestion } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

const GET_ROOT: RequestAction = { method: "GET", path: "/" };

const IPV4_LOOPBACK_FIRST_BYTE = 127n;
const IPV6_LOOPBACK = 1n;

interface AdmittedClient {
  client: Client;
  /** Undefined if the client gets in by Order's default, or by Satisfy any. */
  allow: HostRule | undefined;
}

/** One client for each class of network clients that a Location may let in, as far as the address goes. */
function admittedClients(server: Server, rules: AccessRules): AdmittedClient[] {
  const assumeMatch = (): boolean => true;
  return splitClients(hostListsOf([{ server, rules }])).flatMap(({ client }) => {
    const address = checkAddress(server, rules, client, assumeMatch);
    if (address.admitted) return [{ client, allow: address.hostRule }];
    return rules.satisfy === "any" ? [{ client, allow: undefined }] : [];
  });
}

/** The address families in which cupsd listens on the network. A listener with a host name may be in either. */
function listeningFamilies(model: Model): Set<4 | 6> {
  const listeners = bindingOf(model).open.filter(isNetworkListener);
  return new Set(listeners.flatMap(({ family }): (4 | 6)[] => (family ? [family] : [4, 6])));
}

/** Undefined for an entry that is not a network, such as @LOCAL. */
function familyOfEntry({ pattern }: HostRule): 4 | 6 | undefined {
  return pattern.type === "network" ? familyOf(pattern.network) : undefined;
}

/** An Allow entry, with a request that it allows and that no listener would take. */
interface UnreachableAllow {
  rules: AccessRules;
  allow: HostRule;
  request: ParsedRequest;
}

function findUnreachableAllow(server: Server, locations: readonly AccessRules[]): UnreachableAllow | undefined {
  const families = listeningFamilies(server.model);
  if (families.has(4) && families.has(6)) return undefined;
  const isOnNetwork = firstNetworkListener(server.model) !== undefined;
  const mayLackListener = (allow: HostRule): boolean => {
    const family = familyOfEntry(allow);
    return !isOnNetwork || (family !== undefined && !families.has(family));
  };
  for (const rules of locations) {
    if (!rules.allow.some(mayLackListener)) continue;
    for (const { client, allow } of admittedClients(server, rules)) {
      if (!allow || listenerFor(server, client, true)) continue;
      // "Allow all" on a server that listens only on IPv4 is no mistake. An Allow for an IPv6 network is one.
      if (isOnNetwork && familyOfEntry(allow) !== client.address?.family) continue;
      const [action] = requestsMeetingBlock(server, rules);
      if (action) return { rules, allow, request: { client, action, identity: {}, tls: false } };
    }
  }
  return undefined;
}

/** Reports the first Allow for clients that cupsd does not listen for. */
function checkAllowWithoutListener(context: LintContext, locations: readonly AccessRules[], report: Report): void {
  const unreachable = findUnreachableAllow(context.server, locations);
  if (!unreachable) return;
  const { rules, allow, request } = unreachable;
  const isOnNetwork = firstNetworkListener(context.model) !== undefined;
  const problem = isOnNetwork
    ? `This allows IPv${request.client.address?.family} clients, but cupsd listens on no such address.`
    : "This allows network clients, but cupsd listens only on its own machine.";
  const caveat = context.installation ? "" : ", unless systemd gives it such a socket";
  const advice = `Listen on the network too (Port 631 does)${caveat}.`;
  const finding: Finding = {
    at: rangeOfStatement(allow.entry.statement),
    ...withExampleRequest(request, problem, advice),
  };

  // If `expect` says that no network may print, a new listener would break that. The Allow has to go instead.
  const isMeantToBeLocal = !isOnNetwork && context.options.expect?.print?.onlyFrom?.length === 0;
  if (isMeantToBeLocal) {
    const removal = editInBlock(wholeBlock(rules), "unset", "Allow", allow.pattern.word.text);
    report({ ...finding, ...withSuggestion(context, problem, [removal], rules.section) });
  } else report(finding);
}

/** True for an entry that is meant for other machines, whether or not it matches any. */
function namesOtherMachines({ pattern }: HostRule): boolean {
  if (pattern.type === "name") return asciiLower(pattern.name) !== "localhost";
  if (pattern.type !== "network") return pattern.type !== "none";
  const { address } = pattern.network;
  return address >> 24n !== IPV4_LOOPBACK_FIRST_BYTE && address !== IPV6_LOOPBACK;
}

/** Reports a network listener in a file whose Locations allow nobody from the network. */
function checkListenerWithoutAllow(server: Server, locations: readonly AccessRules[], report: Report): void {
  const listener = firstNetworkListener(server.model);
  if (!listener || listener.entry.issues.length > 0) return;
  // An Allow that is meant for the network and admits nobody has a finding of its own.
  if (locations.some(({ allow }) => allow.some(namesOtherMachines))) return;
  if (locations.some((rules) => admittedClients(server, rules).length > 0)) return;
  const client = splitClients([]).find((clients) => listenerFor(server, clients.client, true))?.client;
  if (!client) return;

  const request: ParsedRequest = { client, action: GET_ROOT, identity: {}, tls: listener.tls };
  // With HostNameLookups, a client that DNS calls by the server's own name would pass. So the example has no name.
  const dependsOnName = decide(server, request).decision === "unknown";
  const example = dependsOnName ? { ...request, client: { ...client, name: "" } } : request;
  const problem = "cupsd listens on the network, but no Location allows anybody from it.";
  const advice =
    "Allow your network in <Location />, or listen on localhost. In a container, name it by address: @LOCAL is the container's own subnet.";
  report({ at: rangeOfStatement(listener.entry.statement), ...withExampleRequest(example, problem, advice) });
}

/** True if a listener does not work as it is written. Another rule reports that, and it may explain any mismatch. */
function hasFaultyListener({ model, installation }: LintContext): boolean {
  if (model.top.entries.some(isUnreadListener)) return true;
  const unopened = [...bindingOf(model).failed.keys()];
  if (unopened.some(({ scope, addressMissing }) => scope === "everywhere" || addressMissing)) return true;
  const hasNameForLoopback = model.listeners.some(({ name, scope }) => name !== undefined && scope === "loopback");
  return installation !== undefined && hasNameForLoopback;
}

export const listenMismatch: Rule = {
  name: "listen-mismatch",
  severity: "warning",
  group: "access",
  readsAllBlocks: true,
  summary: "cupsd listens on the network but allows nobody from it, or allows the network but does not listen on it.",
  details:
    "Sharing needs both a listener and an Allow. With only the first, clients get 403; with only the second, their connections are refused.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n</Location>" },
  check(context: LintContext, report: Report): void {
    const { model } = context;
    const locations = [...model.locations.values()].flatMap(({ variants }) => variants.map(({ rules }) => rules));
    if (model.listeners.length === 0 || hasFaultyListener(context)) return;
    if (!locations.every((rules) => context.isReadAsWritten(rules))) return;
    checkAllowWithoutListener(context, locations, report);
    checkListenerWithoutAllow(context.server, locations, report);
  },
};
