import { listensOnNetwork } from "../../model/binding.js";
import { type Statement, whereIs } from "../../model/statements.js";
import { passesUnasked, whoIs } from "../administration.js";
import type { Context } from "../context.js";
import { guardPath } from "../cures.js";
import { shownBy } from "../findings.js";
import type { Report, Rule } from "../rule.js";

const LOGS = "/admin/log";

export const openLogs: Rule = {
  name: "open-logs",
  severity: "warning",
  group: "access",
  summary: "The logs can be read from the network without a password.",
  details: "They tell who printed what, and from where. cupsd serves them even with the web interface off.",
  example: { text: "Port 631\n<Location /admin>\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: Context, report: Report): void {
    if (!listensOnNetwork(context.model)) return;
    const action = { method: "GET", path: `${LOGS}/error_log` } as const;
    const terms = context.server.locations.forRequest(action.path, action.method);
    const witness =
      terms?.section.open && context.isSound(terms) && terms.level === "anonymous" && passesUnasked(context, [action]);
    if (!witness || witness.probe.client.local) return;
    const open = terms.section.open as Statement;
    const advice = `${open.value?.startsWith(LOGS) ? "Give it" : `Add <Location ${LOGS}> with`} AuthType Default and Require user @SYSTEM.`;
    report({
      at: whereIs(open),
      suggestion: guardPath(context, terms.section, LOGS),
      ...shownBy(
        witness.probe,
        `${whoIs(witness.probe.client)} can read the logs without a password.`,
        "passes",
        advice,
      ),
    });
  },
};
