import { bindingOf, fatalLoss } from "../../../config/model/settings/binding.js";
import { lineOf, whereIs } from "../../../config/model/statements.js";
import { uniqueBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const overlappingListener: Rule = {
  name: "overlapping-listener",
  severity: "warning",
  group: "server",
  summary: "One listener takes every address of a port, and another takes one of them.",
  details:
    'On Linux only the first can be opened, and the second fails with "Address already in use". `cupsd -t` opens no socket, so it does not notice.',
  example: { text: "Listen localhost:631\nPort 631" },
  check({ model }: LintContext, report: Report): void {
    const clashes = [...bindingOf(model).lost].flatMap(([socket, holder]) =>
      holder ? [[socket, holder] as const] : [],
    );
    const fatal = fatalLoss(model)?.entry;
    for (const [{ entry, scope, port }, earlier] of uniqueBy(clashes, ([listener]) => listener.entry)) {
      const cure = earlier.handed
        ? "Make the unit listen on the whole port, or remove its ListenStream for this one."
        : "Remove the earlier line.";

      const effect =
        scope === "everywhere"
          ? `so other addresses get no service. ${cure}`
          : "though the earlier one serves this address.";
      const message = `Port ${port} is already used by ${lineOf(earlier.entry.statement)}. On Linux cupsd logs an error and cannot open this listener, ${effect}`;
      const stops = entry === fatal ? " With these FatalErrors, cupsd then exits." : "";
      const at = whereIs(entry.statement);
      report({ at, severity: scope === "everywhere" || stops ? "warning" : "info", message: message + stops });
    }
  },
};
