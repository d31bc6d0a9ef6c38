import type { ReadEntry } from "../../model/model.js";
import { whereIs, whereIsName } from "../../model/statements.js";
import { quoteName } from "../../values/require.js";
import type { Context } from "../context.js";
import { rewrite } from "../findings.js";
import type { Report, Rule } from "../rule.js";

const CLASS_SUCCESSORS: Readonly<Record<string, string>> = {
  Anonymous: "AuthType None",
  User: "Require valid-user",
  System: "Require user @SYSTEM",
};

/** The line that does the same today. AuthClass Group has none: its AuthGroupName becomes the Require. */
export function successorOf({ definition, value }: ReadEntry): string | undefined {
  if (definition.renamedTo) return Number(value.value) >= 0 ? `${definition.renamedTo} ${value.value}` : undefined;
  if (definition.name === "AuthClass") return CLASS_SUCCESSORS[String(value.value)];
  return /[#\\]/.test(String(value.value)) ? undefined : `Require group ${quoteName(String(value.value))}`;
}

export const deprecatedDirective: Rule = {
  name: "deprecated-directive",
  severity: "warning",
  group: "lines",
  summary: "The directive still works, but cupsd warns about it at every start.",
  details: "AuthClass and AuthGroupName gave way to Require, and the Fax directives to the JobRetry ones.",
  example: { text: "FaxRetryLimit 3" },
  check({ entries }: Context, report: Report): void {
    for (const entry of entries.deprecated) {
      const { definition, statement } = entry;
      const successor = successorOf(entry);
      const change = successor ? rewrite(whereIs(statement), successor) : undefined;
      report({
        at: whereIsName(statement),
        message:
          `${definition.name} is deprecated, and cupsd logs a warning for it. ${change ? `${change.title}.` : (definition.instead ?? "")}`.trim(),
        [definition.renamedTo ? "fix" : "suggestion"]: change,
      });
    }
  },
};
