import { type HostIndex, hostIndex, matchClient } from "../../access/host-index.js";
import { ANY_INTERFACE, type Client, THIS_MACHINE } from "../../access/request.js";
import type { HostTerm, Terms } from "../../model/model.js";
import { lineOf, whereIs } from "../../model/statements.js";
import { addressClasses } from "../../survey/address-classes.js";
import { networksOf } from "../../survey/client-classes.js";
import { groupBy, uniqueBy } from "../../text/collections.js";
import { fold } from "../../text/words.js";
import { type Address, isLoopback } from "../../values/address.js";
import { type HostPattern, hostKey } from "../../values/host-pattern.js";
import { requestsTo } from "../block-requests.js";
import type { Context } from "../context.js";
import { shownBy } from "../findings.js";
import type { Report, Rule } from "../rule.js";

interface Dead {
  term: HostTerm;
  client: Client;
  words: [problem: string, outcome: string, advice: string];
  severity?: "info";
}

function traitsMatching(pattern: HostPattern): Partial<Client> {
  if (pattern.type === "all") return {};
  if (pattern.type === "name") return { name: pattern.name.replace(/^\./, "host.") };
  return { via: [pattern.type === "interface" ? pattern.name : ANY_INTERFACE] };
}

/** Returns a function that gives one client for each class of network clients that a term matches. */
function clientsByTerm(indexes: readonly HostIndex[], looksUpNames: boolean): (term: HostTerm) => Client[] {
  const classes = addressClasses(networksOf(indexes));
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

function isLoopbackTerm({ pattern }: HostTerm): boolean {
  if (pattern.type === "name") return fold(pattern.name) === "localhost";
  return (
    pattern.type === "network" &&
    (isLoopback({ family: 4, bits: pattern.network.address }) || pattern.network.address === 1n)
  );
}

function* deadTerms({ server }: Context, terms: Terms): Iterable<Dead> {
  for (const term of terms.deny.filter(isLoopbackTerm)) {
    yield {
      term,
      client: THIS_MACHINE,
      words: ["This machine cannot be denied.", "passes the address check", "Use Require to limit local users."],
    };
  }
  const open = terms.order === "deny,allow";
  const [base, overriding] = open ? [terms.deny, terms.allow] : [terms.allow, terms.deny];
  if (overriding.length === 0 || (base.length === 0 && overriding.every(({ pattern }) => pattern.type === "all")))
    return;
  const [baseIndex, overridingIndex] = [hostIndex(server, base), hostIndex(server, overriding)];
  const clientsOf = clientsByTerm([baseIndex, overridingIndex], server.looksUpNames);

  for (const term of base) {
    const clients = clientsOf(term);
    const [client] = clients;
    if (!client || !clients.every((each) => matchClient(overridingIndex, each))) continue;
    const winner = `${open ? "Allow" : "Deny"} on ${lineOf((matchClient(overridingIndex, client) as HostTerm).entry.statement)}`;
    const advice = open
      ? "Write Order allow,deny to let a Deny win."
      : "Under this Order, whoever is not allowed is turned away without any Deny.";
    yield {
      term,
      client,
      words: [
        `This never matters: under Order ${terms.order} the ${winner} wins.`,
        open ? "passes the address check" : "gets 403",
        advice,
      ],
    };
  }

  const unsure = baseIndex.interfaces.size > 0 || baseIndex.names.size > 0;
  const stranger = addressClasses(networksOf([baseIndex, overridingIndex])).find(
    ({ within }) => within.length === 0,
  )?.example;
  for (const term of unsure ? [] : overriding) {
    const clients = term.pattern.type === "all" ? [] : clientsOf(term);
    const [client] = clients;
    if (!client || clients.some((each) => matchClient(baseIndex, each))) continue;
    if (!open)
      yield {
        term,
        client,
        severity: "info",
        words: [
          "This never matters: nothing allows these clients in the first place.",
          "gets 403 either way",
          "It can go.",
        ],
      };
    else if (stranger && !overridingIndex.everyone) {
      const order = terms.setBy.order ? "Order deny,allow" : "the default Order, deny,allow,";
      const outsider = { address: stranger, local: false, via: overridingIndex.interfaces.size > 0 ? [] : undefined };
      yield {
        term,
        client: outsider,
        words: [
          `This restricts nothing: ${order} admits everybody who is not denied.`,
          "passes the address check too",
          "Write Order allow,deny.",
        ],
      };
      return;
    }
  }
}

export const ineffectiveHostRule: Rule = {
  name: "ineffective-host-rule",
  severity: "warning",
  group: "access",
  summary: "An Allow or Deny line can never change a decision.",
  details:
    "The list that Order names last wins. So `Deny all` under `Order allow,deny` beats every Allow, and an Allow under `Order deny,allow` with no Deny keeps nobody out.",
  example: { text: "Port 631\n<Location /admin/log>\n  Order deny,allow\n  Allow 192.0.2.0/24\n</Location>" },
  check(context: Context, report: Report): void {
    for (const terms of context.blocks) {
      const { allow, deny } = terms;
      // Allow lines alone under Order allow,deny, the usual case, all count.
      if (deny.length === 0 && (allow.length === 0 || terms.order === "allow,deny")) continue;
      if (!context.isSound(terms) || [...allow, ...deny].some(({ corrupt }) => corrupt)) continue;
      const own = [...deadTerms(context, terms)].filter(({ term }) => term.entry.section.terms === terms);
      const [action] = own.length > 0 ? requestsTo(context, terms) : [];
      if (!action) continue;
      // One Deny that beats every Allow is one mistake.
      for (const { term, client, words, severity } of uniqueBy(own, ({ words }) => words[0])) {
        report({
          at: whereIs(term.entry.statement),
          severity,
          ...shownBy({ client, action, identity: {}, tls: false }, ...words),
        });
      }
    }
  },
};
