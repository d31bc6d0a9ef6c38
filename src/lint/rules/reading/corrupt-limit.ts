import { describeLineNumber, rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const corruptLimit: Rule = {
  name: "corrupt-limit",
  severity: "warning",
  group: "reading",
  summary: "A Location's Limit adds to an Allow, Deny or Require list that it inherited.",
  details:
    "cupsd then keeps a pointer to memory that it reuses, so the added rule matches at random. Move the Location's own lines below the Limit, and repeat in the Limit those that it needs.",
  example: {
    text: "<Location />\n  Order allow,deny\n  Allow 192.0.2.0/24\n  <Limit POST>\n    Allow 198.51.100.7\n  </Limit>\n</Location>",
  },
  check({ blocks }: LintContext, report: Report): void {
    for (const rules of blocks.filter(({ inheritedLists }) => inheritedLists.size > 0)) {
      for (const list of rules.inheritedLists) {
        const [inherited] = rules[list];
        const added = rules[list].find(({ corrupt }) => corrupt);
        if (!added || !inherited) continue;
        const message = `This Limit inherits the list on ${describeLineNumber(inherited.entry.statement)}, and a bug in cupsd turns what is added to it into garbage. Move that line below the Limit, and repeat it inside.`;
        report({ at: rangeOfStatement(added.entry.statement), message });
      }
    }
  },
};
