// The two conversions of a finding: from what a rule reports to the engine's record, and from that to the public form.

import { positionIn } from "../../config/model/document.js";
import { printLine } from "../../config/syntax/print.js";
import { findMarkup } from "../../config/syntax/template.js";
import type { Line } from "../../config/syntax/tree.js";
import type { Diagnostic, Severity, SeverityOverrides } from "../diagnostic.js";
import type { Finding, Reported, Rule } from "./rule.js";

/** The fields are copied one by one, so that all records have one shape, which V8 handles faster than a spread's many. */
export function toReported(rule: Rule, finding: Finding): Reported {
  const { at } = finding;
  return {
    rule,
    line: positionIn(at.document, at.start).line,
    at,
    message: finding.message,
    problem: finding.message,
    severity: finding.severity,
    fatal: finding.fatal,
    causedBy: finding.causedBy,
    fix: finding.fix,
    suggestion: finding.suggestion,
    request: finding.request,
    exposure: finding.exposure,
    exposureRecords: finding.exposureRecords,
    supersededBy: finding.supersededBy,
    expectation: finding.expectation,
  };
}

/** The user's setting wins over the finding's own severity, and that over the rule's. The rule must not be off. */
export function severityOf({ rule, severity }: Reported, overrides: SeverityOverrides): Severity {
  return (overrides[rule.name] as Severity | undefined) ?? severity ?? rule.severity;
}

function isOnLineWithMarkup({ at: { document }, line }: Reported): boolean {
  if (!document.template) return false;
  return findMarkup(printLine(document.lines[line - 1] as Line)).length > 0;
}

export function toDiagnostic(finding: Reported, overrides: SeverityOverrides): Diagnostic {
  const { rule, at, message, causedBy, fix, suggestion, request, expectation } = finding;
  const start = positionIn(at.document, at.start);
  const end = positionIn(at.document, at.end);
  const diagnostic: Diagnostic = {
    rule: rule.name,
    severity: severityOf(finding, overrides),
    fatal: finding.fatal ?? false,
    message,
    line: start.line,
    column: start.column,
    endLine: end.line,
    endColumn: end.column,
  };
  if (at.document.includedAs) diagnostic.file = at.document.includedAs;
  if (causedBy !== undefined) diagnostic.causedBy = causedBy;
  // An edit to a line of a template could remove its markup.
  const isEditable = !isOnLineWithMarkup(finding);
  if (fix && isEditable) diagnostic.fix = fix;
  if (suggestion && isEditable) diagnostic.suggestion = suggestion;
  if (request) diagnostic.request = request;
  if (expectation) {
    const { name, clause } = expectation;
    diagnostic.expectation = clause ? { name, clause } : { name };
  }
  return diagnostic;
}
