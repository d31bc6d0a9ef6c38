import { rangeOfValue } from "../../../config/model/statements.js";
import { quote } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const listenByName: Rule = {
  name: "listen-by-name",
  severity: "info",
  group: "server",
  summary: "A listener is given by host name.",
  details:
    "cupsd looks the name up once, when it starts. Many hosts files give the machine's own name as 127.0.1.1, which no other machine can reach. doctor reads the hosts file.",
  example: { text: "Listen localhost:631\nListen print.example.com:631" },
  check({ model }: LintContext, report: Report): void {
    for (const { scope, family, host, entry } of model.listeners) {
      if (scope !== "network" || family || entry.issues.length > 0) continue;
      const message = `cupsd looks ${quote(host)} up once, at its start. That fails before the network is up, and may give loopback. Use an address.`;
      report({ at: rangeOfValue(entry.statement), message });
    }
  },
};
