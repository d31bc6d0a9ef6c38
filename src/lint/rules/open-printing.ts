import { codeOf } from "../../catalog/operations.js";
import { listensOnNetwork } from "../../model/binding.js";
import { whereIs } from "../../model/statements.js";
import { admitsAnyAddress } from "../../model/terms.js";
import { ANONYMOUS } from "../../survey/identity-classes.js";
import { checkpointsOf, findWitness, networkClientsFor } from "../../survey/witness.js";
import type { Context } from "../context.js";
import { shownBy } from "../findings.js";
import type { Report, Rule } from "../rule.js";

export const openPrinting: Rule = {
  name: "open-printing",
  severity: "info",
  group: "access",
  summary: "Every address may print without a password.",
  details:
    "In a container or behind a firewall that may be meant. Elsewhere it is also the way in for attacks on filters and drivers.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: Context, report: Report): void {
    const { server, model } = context;
    if (!listensOnNetwork(model)) return;
    const action = { method: "POST", path: "/printers/x", operation: codeOf("Print-Job") } as const;
    const checkpoints = checkpointsOf(server, action);
    if (!checkpoints.every(({ terms }) => terms && admitsAnyAddress(terms) && context.isSound(terms))) return;
    const witness = findWitness(
      server,
      action,
      networkClientsFor(server, action),
      [ANONYMOUS],
      ({ decision }) => decision === "allow",
    );
    const terms = checkpoints[0]?.terms;
    const line = terms?.allow.find(({ pattern }) => pattern.type === "all")?.entry.statement ?? terms?.section.open;
    if (witness && line)
      report({
        at: whereIs(line),
        ...shownBy(
          witness.probe,
          "Every address may print to the shared queues.",
          "passes",
          "Allow @LOCAL admits only the local network.",
        ),
      });
  },
};
