import { listensOnNetwork, whereIs } from "../../../model/index.js";
import {
  type CheckedBlock,
  cellsOf,
  isOpenToAll,
  needingLessThan,
  probeOf,
  replay,
  requestsDoing,
  tableOfEffect,
  waysToSend,
  widestCell,
} from "../../../survey/index.js";
import { type Context, type Report, type Rule, shownBy } from "../../engine/index.js";

export const openPrinting: Rule = {
  name: "open-printing",
  severity: "info",
  group: "access",
  summary: "Every address may print without a password.",
  details:
    "In a container or behind a firewall that may be meant. Elsewhere it also allows attacks on filters and drivers.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: Context, report: Report): void {
    const { server } = context;
    const isOpen = ({ terms }: CheckedBlock): boolean => terms !== undefined && isOpenToAll(server, terms);
    const requests = listensOnNetwork(context.model) ? requestsDoing(server, "print") : [];
    const ways = requests.flatMap(({ action }) => waysToSend(server, action));
    const cell = widestCell(ways.flatMap((action) => cellsOf(server, action, needingLessThan("name"))));
    if (!cell || !tableOfEffect(server, cell.action).addressed.every(isOpen)) return;
    const allowed = replay(server, probeOf(cell));
    const { checks } = allowed.verdict;
    if (checks.some(({ terms, admitted }) => !admitted || !context.isSound(terms))) return;
    const line = checks[0]?.hostTerm?.entry.statement ?? checks[0]?.terms?.section.open;
    const advice =
      "Allow only your own network. In a container, name it by address, since @LOCAL there is the container's subnet.";
    if (line)
      report({
        at: whereIs(line),
        ...shownBy(allowed.probe, "Every address may print to the shared queues.", advice),
      });
  },
};
