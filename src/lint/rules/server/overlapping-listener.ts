import { bindingOf, fatalBindFailure } from "../../../config/model/settings/binding.js";
import { describeLineNumber, rangeOfStatement } from "../../../config/model/statements.js";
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
    const clashes = [...bindingOf(model).failed].flatMap(([listener, earlier]) =>
      earlier ? [{ listener, earlier }] : [],
    );
    const fatalEntry = fatalBindFailure(model)?.entry;
    for (const { listener, earlier } of uniqueBy(clashes, (clash) => clash.listener.entry)) {
      const { entry, scope, port } = listener;
      const isWildcard = scope === "everywhere";
      const advice = earlier.fromSystemd
        ? "Make the unit listen on the whole port, or remove its ListenStream for this one."
        : "Remove the earlier line.";
      const effect = isWildcard
        ? `so other addresses get no service. ${advice}`
        : "though the earlier one serves this address.";
      const problem = `Port ${port} is already used by ${describeLineNumber(earlier.entry.statement)}. On Linux cupsd logs an error and cannot open this listener, ${effect}`;
      const exits = entry === fatalEntry;
      const message = exits ? `${problem} With these FatalErrors, cupsd then exits.` : problem;
      report({ at: rangeOfStatement(entry.statement), severity: isWildcard || exits ? "warning" : "info", message });
    }
  },
};
