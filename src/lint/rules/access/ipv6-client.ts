import { isOpenToAll } from "../../../access/matrix/classes/all-clients.js";
import { isLoopbackRule } from "../../../config/model/access-rules.js";
import type { HostRule } from "../../../config/model/model.js";
import { bindingOf, isNetworkListener } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

function isIpv4({ pattern }: HostRule): boolean {
  return pattern.type === "network" && pattern.network.address >> 32n === 0n && pattern.network.address !== 1n;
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
    const listener = bindingOf(context.model).open.find((socket) => isNetworkListener(socket) && socket.family === 6);
    const rules = listener && context.server.locations.forRequest("/", "GET");
    if (!listener || !rules || !context.isSound(rules) || isOpenToAll(context.server, rules)) return;
    const byInterface = rules.allow.find(({ pattern }) => pattern.type === "local" || pattern.type === "interface");
    const remote = rules.allow.filter((term) => !isLoopbackRule(term));
    const advice = `Listen 0.0.0.0:${listener.port} accepts only IPv4.`;
    if (byInterface) {
      const message = `This also allows an IPv6 client from anywhere, if its last 32 bits equal a local IPv4 address. ${advice}`;
      report({ at: rangeOfStatement(byInterface.entry.statement), message });
    } else if (remote[0] && remote.every(isIpv4)) {
      const message = `Only IPv4 networks are allowed, so a client that connects by IPv6 gets 403. Allow its network too, or listen on 0.0.0.0:${listener.port} alone.`;
      report({ at: rangeOfStatement(remote[0].entry.statement), message });
    }
  },
};
