import type { ParsedEntry } from "../../../config/model/model.js";
import { describeLineNumber, rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { valueKeys } from "../../../config/values/plain.js";
import type { LintContext } from "../../engine/context.js";
import { removeLineChange } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

function repeatedListeners(context: LintContext, report: Report): void {
  const useful = new Set(context.model.listeners.map(({ entry }) => entry.statement));
  for (const cupsdError of context.cupsdErrorsOf("duplicate-listener")) {
    const statement = cupsdError.statement as Statement;
    const other = cupsdError.other as Statement;
    if (!context.sameBranch(statement, other)) continue;
    const opensAnother = useful.has(statement);
    const message = `The listener on ${describeLineNumber(other)} already has ${opensAnother ? "one of these addresses" : "this address"}. cupsd logs a warning and keeps the first.`;
    // If only one of the two asks for TLS, they are no mere duplicates: the second is lost.
    const losesTls = /^SSL/i.test(statement.keyword) !== /^SSL/i.test(other.keyword);
    const severity = losesTls ? "warning" : "info";
    report({
      at: rangeOfStatement(statement),
      severity,
      message,
      fix: opensAnother ? undefined : removeLineChange(statement),
    });
  }
}

function repeatedItems(context: LintContext, entries: readonly ParsedEntry[], report: Report): void {
  const seen = new Map<string, Statement>();
  for (const { statement, definition, value, issues } of entries) {
    // A second PassEnv undoes a SetEnv in between.
    if (issues.length > 0 || (definition.name === "PassEnv" && context.model.settings.has("SetEnv"))) continue;
    const keys = valueKeys(value, definition).map(
      (key) => `${context.branchOf(statement.node.line)} ${definition.name} ${key}`,
    );
    const earlier = keys.map((key) => seen.get(key));
    if (earlier[0] && earlier.every(Boolean)) {
      const message = `This adds nothing to ${describeLineNumber(earlier[0])}.`;
      report({ at: rangeOfStatement(statement), message, fix: removeLineChange(statement) });
    }
    for (const key of keys) if (!seen.has(key)) seen.set(key, statement);
  }
}

export const duplicateLine: Rule = {
  name: "duplicate-line",
  severity: "info",
  group: "lines",
  summary: "A line adds nothing to an earlier one.",
  details:
    "It is a warning only for two listeners on one address of which one asks for TLS, since only the first opens.",
  example: { text: "Listen localhost:631\nListen 127.0.0.1:631" },
  check(context: LintContext, report: Report): void {
    if (context.cupsdErrorsOf("duplicate-listener").length > 0) repeatedListeners(context, report);
    for (const group of context.entries.repeated) {
      const kind = group[0]?.definition.kind;
      if (kind === "hosts" || kind === "list") repeatedItems(context, group, report);
    }
  },
};
