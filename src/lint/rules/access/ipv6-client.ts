import { admitsUnlistedClients } from "../../../access/matrix/classes/all-clients.js";
import { isLoopbackRule } from "../../../config/model/access-rules.js";
import type { HostRule } from "../../../config/model/model.js";
import { bindingOf, isNetworkListener } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { restoreMarkup } from "../../../util/made-up-values.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

const IPV4_BITS = 32n;
const IPV6_LOOPBACK = 1n;

/** cupsd keeps an IPv4 address in the last 32 bits of an IPv6 one. Of the addresses that fit there, ::1 is not IPv4. */
function isIpv4Network({ pattern }: HostRule): boolean {
  if (pattern.type !== "network") return false;
  const { address } = pattern.network;
  return address >> IPV4_BITS === 0n && address !== IPV6_LOOPBACK;
}

export const ipv6Client: Rule = {
  name: "ipv6-client",
  severity: "info",
  group: "access",
  summary: "A listener accepts IPv6, and the Allow lines treat those clients in a way that may surprise.",
  details:
    "`Port` and `*` listen on both families, and a client that finds the server by name often prefers IPv6. An IPv4 network then does not allow it. `@LOCAL` and `@IF` have the opposite problem: they allow any IPv6 client whose last 32 bits equal an address of an interface's IPv4 network.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow 192.0.2.0/24\n</Location>" },
  check(context: LintContext, report: Report): void {
    const { model, options } = context;
    const listener = bindingOf(model).open.find((socket) => isNetworkListener(socket) && socket.family === 6);
    if (!listener) return;
    const rules = context.server.locations.forRequest("/", "GET");
    if (!rules || !context.isReadAsWritten(rules) || admitsUnlistedClients(context.server, rules)) return;
    const ipv4Listener = `0.0.0.0:${restoreMarkup(String(listener.port), options.markupByValue)}`;

    const interfaceRule = rules.allow.find(({ pattern }) => pattern.type === "local" || pattern.type === "interface");
    if (interfaceRule) {
      const message = `This also allows an IPv6 client from anywhere, if its last 32 bits equal a local IPv4 address. Listen ${ipv4Listener} accepts only IPv4.`;
      report({ at: rangeOfStatement(interfaceRule.entry.statement), message });
      return;
    }
    const networkRules = rules.allow.filter((hostRule) => !isLoopbackRule(hostRule));
    const [first] = networkRules;
    if (first && networkRules.every(isIpv4Network)) {
      const message = `Only IPv4 networks are allowed, so a client that connects by IPv6 gets 403. Allow its network too, or listen on ${ipv4Listener} alone.`;
      report({ at: rangeOfStatement(first.entry.statement), message });
    }
  },
};
