import { isOpenToAll } from "../../../access/matrix/classes/all-clients.js";
import type { CheckedBlock } from "../../../access/matrix/classes/client-classes.js";
import { queuesInUse, requestsFor } from "../../../access/matrix/core/all-requests.js";
import { probeOf, replay } from "../../../access/matrix/core/cells.js";
import { matrixOfEffect } from "../../../access/matrix/core/matrices.js";
import { worstOpenCell } from "../../../access/matrix/tasks/open-cells.js";
import { operationsDoing } from "../../../config/catalog/operations/guards.js";
import type { AccessRules } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { shownBy } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const openPrinting: Rule = {
  name: "open-printing",
  severity: "info",
  group: "access",
  summary: "Every address may print without a password.",
  details:
    "In a container or behind a firewall that may be meant. Elsewhere it also allows attacks on filters and drivers.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: LintContext, report: Report): void {
    const { server } = context;
    const isOpen = ({ rules }: CheckedBlock): boolean => rules !== undefined && isOpenToAll(server, rules);
    const isSomePathOpen = (rules: AccessRules): boolean =>
      rules.section.place !== "policy-limit" && isOpenToAll(server, rules);
    if (!firstNetworkListener(context.model) || !context.blocks.some(isSomePathOpen)) return;
    const requests = requestsFor(operationsDoing("print"), queuesInUse(server));
    const cell = worstOpenCell(server, requests, { below: "name" });
    if (!cell || !matrixOfEffect(server, cell.action).addressed.every(isOpen)) return;
    const allowed = replay(server, probeOf(cell));
    const { checks } = allowed.verdict;
    if (checks.some(({ rules, admitted }) => !admitted || !context.isSound(rules))) return;
    const line = checks[0]?.hostRule?.entry.statement ?? checks[0]?.rules?.section.open;
    const advice =
      "Allow only your own network. In a container, name it by address, since @LOCAL there is the container's subnet.";
    if (line)
      report({
        at: rangeOfStatement(line),
        ...shownBy(allowed.probe, "Every address may print to the shared queues.", advice),
      });
  },
};
