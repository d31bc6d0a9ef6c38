import { authTypeOf, requiresUserName } from "../../../access/decide/server/server.js";
import { namedQueuePaths } from "../../../access/matrix/core/open-routes.js";
import { bypassesOf } from "../../../access/matrix/tasks/bypass.js";
import { accessRequestOf } from "../../../access/matrix/tasks/task-permission.js";
import { describeBypasses } from "../../../advice/suggest/obstacle-text.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { unique } from "../../../util/collections.js";
import { restoreMarkup } from "../../../util/made-up-values.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const queueLocation: Rule = {
  name: "queue-location",
  severity: "warning",
  group: "access",
  summary: "The Location of a queue is stricter than another path, so it does not guard the queue.",
  details:
    "cupsd takes the queue from the request's printer-uri, and checks the Location of whichever path the request was posted to. Only a Policy holds for every path. Where the Location only names addresses, this is info.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow @LOCAL\n</Location>\n<Location /printers/finance>\n  AuthType Default\n  Require user @finance\n  Order allow,deny\n  Allow @LOCAL\n</Location>",
  },
  check(context: LintContext, report: Report): void {
    const { server, options } = context;
    const bypasses = bypassesOf(server, namedQueuePaths(server));
    // One finding names all the queues. A Location that asks for a user matters most, so those come first.
    const askingForUser = bypasses.filter(({ rules }) => requiresUserName(rules, authTypeOf(server, rules)));
    const [first, ...others] = unique([...askingForUser, ...bypasses]);
    const tag = first?.rules.section.open;
    if (!first?.permission.easiest || !tag) return;
    report({
      at: rangeOfStatement(tag),
      severity: askingForUser.length > 0 ? "warning" : "info",
      message: restoreMarkup(describeBypasses([first, ...others]), options.markupByValue),
      request: accessRequestOf(first.permission.easiest),
    });
  },
};
