import { ANY_OPERATION, operationName } from "../../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../../config/catalog/operations/supported-operations.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const missingLimitAll: Rule = {
  name: "missing-limit-all",
  severity: "warning",
  group: "server",
  opensServer: true,
  summary: "A Policy has no `<Limit All>` for the operations that it does not list.",
  details: "Up to 2.4.2 such an operation is refused; from 2.4.3 on it is open to everybody. Neither logs it.",
  example: { text: "<Policy default>\n  <Limit Print-Job>\n    Order deny,allow\n  </Limit>\n</Policy>" },
  check({ model, release, hasBrokenBlocks }: LintContext, report: Report): void {
    if (hasBrokenBlocks) return;
    for (const { limits, sections } of model.policies.values()) {
      // An All that is written but has no effect is for ineffective-limit to report.
      const writtenTargets = sections.flatMap((policy) => policy.sections).flatMap(({ targets }) => targets);
      if (limits.has(ANY_OPERATION) || writtenTargets.some(({ code }) => code === ANY_OPERATION)) continue;
      const unlisted = [...SUPPORTED_OPERATIONS.keys()].filter((code) => !limits.has(code)).map(operationName);
      const isOpen = release.traits.unlistedOperationIsAllowed;
      const here = isOpen ? "are open to everybody" : "fail";
      const elsewhere = isOpen ? "releases up to 2.4.2 refuse them" : "from 2.4.3 on they are open to everybody";
      const isReleaseAssumed = model.setup.options.cups === undefined;
      const effect = isReleaseAssumed ? `${here} (${elsewhere})` : here;
      if (unlisted.length > 0)
        report({
          at: rangeOfStatement(sections[0]?.open as Statement),
          message: `With no <Limit All>, ${joinList(unlisted, "and", 3)} ${effect}. Add one.`,
        });
    }
  },
};
