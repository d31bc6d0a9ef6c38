import { probeOf } from "../../../access/matrix/core/cells.js";
import { openCells } from "../../../access/matrix/tasks/open-cells.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { withExampleRequest } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";
import { isAdministrationOpen } from "./open-administration.js";

export const serverAliasWildcard: Rule = {
  name: "server-alias-wildcard",
  severity: "info",
  group: "access",
  summary: "`ServerAlias *` switches off the check of the Host header on a network listener.",
  details:
    "That check stops DNS rebinding, in which a web page uses the browser of somebody on an allowed network to reach the server. Addresses and .local names always pass, so list only the other names that clients use. Where administration is open too, this is a warning.",
  example: { text: "Port 631\nServerAlias *" },
  check(context: LintContext, report: Report): void {
    const entry = entriesFor(context.model, "ServerAlias").find(
      ({ value }) => value.kind === "list" && value.value.includes("*"),
    );
    if (!entry || !firstNetworkListener(context.model)) return;
    const { server } = context;
    const [cell] = openCells(server, [{ method: "GET", path: "/" }]);
    const canAdminister = isAdministrationOpen(server);
    const problem = `A web page can ${canAdminister ? "administer" : "reach"} the server through a visitor's browser (DNS rebinding).`;
    const advice = "List the names that clients use.";
    const example = cell && { ...probeOf(cell), host: "other.example" };
    const body = example ? withExampleRequest(example, problem, advice) : { message: `${problem} ${advice}` };
    report({ at: rangeOfStatement(entry.statement), severity: canAdminister ? "warning" : "info", ...body });
  },
};
