import type { Definition } from "../../../config/catalog/directives/definitions.js";
import { whyUnavailable } from "../../../config/catalog/directives/describe.js";
import { isAtLeastVersion } from "../../../config/catalog/releases/releases.js";
import { rangeOfName } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { commentOutChange, migrateAdvice, replacementChange } from "../../engine/findings.js";
import { keywordComplaints } from "../../engine/keywords.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeKeywordEffect } from "./keyword-effect.js";

export const unavailableDirective: Rule = {
  name: "unavailable-directive",
  severity: "error",
  group: "reading",
  summary: "The directive was removed before the target release, or came after it.",
  details:
    "The finding says when, and what took its place. cupsd treats the line as it treats any unknown directive. `cupsconf migrate FILE --to RELEASE` fixes all of them at once.",
  example: { text: "BrowseOrder allow,deny" },
  check(context: LintContext, report: Report): void {
    for (const cupsdError of keywordComplaints(context, "unavailable")) {
      const { statement, fatal } = cupsdError;
      const definition = cupsdError.definition as Definition;
      const at = rangeOfName(statement);
      const wasRemoved = definition.until !== undefined && isAtLeastVersion(context.release, definition.until);
      // These lines are not simply obsolete: commenting them out would hide that something must take their place.
      const needsWork = definition.name === "Include" || definition.skippedAfterRemoval || definition.renamedTo;
      const fix = wasRemoved && !needsWork ? commentOutChange(statement) : undefined;
      const problem = `${whyUnavailable(definition, context.release)} ${describeKeywordEffect(context, cupsdError)}`;
      const message = wasRemoved && !fix ? `${problem} ${migrateAdvice(context, "")}`.trim() : problem;
      const suggestion = definition.renamedTo ? replacementChange(at, definition.renamedTo) : undefined;
      report({ at, fatal, message, fix, suggestion });
    }
  },
};
