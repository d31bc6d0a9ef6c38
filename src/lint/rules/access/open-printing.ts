import { admitsUnlistedClients } from "../../../access/matrix/classes/all-clients.js";
import type { ServerBlock } from "../../../access/matrix/classes/client-classes.js";
import { queuesInUse, requestsFor } from "../../../access/matrix/core/all-requests.js";
import { type Cell, decideProbe, probeOf } from "../../../access/matrix/core/cells.js";
import { matrixOfCompletedRequest } from "../../../access/matrix/core/matrices.js";
import { worstOpenCell } from "../../../access/matrix/tasks/open-cells.js";
import { operationsDoing } from "../../../config/catalog/operations/supported-operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { withExampleRequest } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** A way to print anonymously on which no block restricts the address. */
function findOpenPrinting({ server, model, blocks }: LintContext): Cell | undefined {
  const isOpenLocation = (rules: AccessRules): boolean =>
    rules.section.place !== "policy-limit" && admitsUnlistedClients(server, rules);
  if (!firstNetworkListener(model) || !blocks.some(isOpenLocation)) return undefined;
  const requests = requestsFor(operationsDoing("print"), queuesInUse(server));
  const cell = worstOpenCell(server, requests, { below: "name" });
  if (!cell) return undefined;
  const admitsEveryAddress = ({ rules }: ServerBlock): boolean =>
    rules !== undefined && admitsUnlistedClients(server, rules);
  return matrixOfCompletedRequest(server, cell.action).addressBlocks.every(admitsEveryAddress) ? cell : undefined;
}

export const openPrinting: Rule = {
  name: "open-printing",
  severity: "info",
  group: "access",
  summary: "Every address may print without a password.",
  details:
    "In a container or behind a firewall that may be meant. Elsewhere it also allows attacks on filters and drivers.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: LintContext, report: Report): void {
    const cell = findOpenPrinting(context);
    if (!cell) return;
    const example = decideProbe(context.server, probeOf(cell));
    const { checks } = example.verdict;
    // A request that passes only by Satisfy any, or through a misread block, has a finding of its own.
    if (checks.some(({ rules, admitted }) => !admitted || !context.isReadAsWritten(rules))) return;
    const [locationCheck] = checks;
    const line = locationCheck?.hostRule?.entry.statement ?? locationCheck?.rules?.section.open;
    if (!line) return;
    const problem = "Every address may print to the shared queues.";
    const advice =
      "Allow only your own network. In a container, name it by address, since @LOCAL there is the container's subnet.";
    report({ at: rangeOfStatement(line), ...withExampleRequest(example.parsedRequest, problem, advice) });
  },
};
