import type { ParsedEntry } from "../../../config/model/model.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { describeValue } from "../../../config/values/plain.js";
import { plural } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const unworkableValue: Rule = {
  name: "unworkable-value",
  severity: "warning",
  group: "lines",
  summary: "A limit is too small for anything to work.",
  details: "It is usually a number without its unit, which is bytes or seconds.",
  example: { text: "LimitRequestBody 100" },
  check({ model }: LintContext, report: Report): void {
    for (const lines of model.settings.values()) {
      const { definition, value, statement, issues } = lines.at(-1) as ParsedEntry;
      const { usefulMinimum, kind } = definition;
      const amount = Number(value.value);
      const isUnlimited = definition.zeroIsNoLimit && amount <= 0;
      if (!usefulMinimum || issues.length > 0 || isUnlimited) continue;
      const isTooSmall = amount < usefulMinimum.value;
      if (!isTooSmall) continue;
      const found = kind === "size" ? plural(amount, "byte") : describeValue(value);
      const unit = { size: "megabytes", time: "minutes" }[kind as string];
      const advice = unit && /^\d+$/.test(statement.value ?? "") ? `For ${unit}, write ${amount}m.` : "Raise it.";
      report({
        at: rangeOfStatement(statement),
        message: `This is ${found}, so ${usefulMinimum.consequence}. ${advice}`,
      });
    }
  },
};
