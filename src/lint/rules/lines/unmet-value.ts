import { type IsAlwaysRead, uncheckedValues, unmetValues } from "../../../access/matrix/expect/unmet-values.js";
import { editsForExpectedValue } from "../../../advice/suggest/value-edits.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { contentOf } from "../../../config/syntax/tree.js";
import type { LintContext } from "../../engine/context.js";
import { startOfFile, withSuggestion } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";
import { alwaysRendersOneOf, findBranchSets } from "../../templates/branches.js";
import { unmetExpectation } from "../access/unmet-expectation.js";

/** The half of unmet-expectation that is about directives. It needs no access matrix, and reads cups-files.conf too. */
export const unmetValue: Rule = {
  ...unmetExpectation,
  group: "lines",
  opensServer: false,
  needsWholeFile: true,
  unchecked: ({ model, options }) => uncheckedValues(model, options.expect),
  check(context: LintContext, report: Report): void {
    const { model, document, options } = context;
    const branchSets = document.template ? findBranchSets(document) : [];
    const isAlwaysRead: IsAlwaysRead = (entries) => {
      const offsets = entries.map(({ statement }) => contentOf(statement.node).start);
      return alwaysRendersOneOf(branchSets, offsets);
    };
    for (const unmet of unmetValues(model, options.expect, isAlwaysRead)) {
      const statement = unmet.entry?.statement;
      const isOwn = !statement || statement.document === document;
      const { message, suggestion } = withSuggestion(
        context,
        unmet.message,
        isOwn ? editsForExpectedValue(model, unmet) : [],
      );
      report({
        at: statement ? rangeOfStatement(statement) : startOfFile(context),
        message,
        suggestion: branchSets.length > 0 || context.hasBrokenBlocks ? undefined : suggestion,
        expectation: { name: unmet.constraints.definition.name, hasLine: statement !== undefined },
      });
    }
  },
};
