// The last step of a lint: from the findings of all rules to the diagnostics that the user gets.

import type { Document } from "../config/model/document.js";
import { groupBy, unique } from "../util/collections.js";
import type { Diagnostic, SeverityOverrides } from "./diagnostic.js";
import type { LintContext } from "./engine/context.js";
import { type Identified, identityOf } from "./engine/finding-identity.js";
import { withoutOrphans } from "./engine/overlaps.js";
import { toDiagnostic, toReported } from "./engine/reported.js";
import type { Reported, Rule } from "./engine/rule.js";
import { mayHaveSuppressions, Suppressions } from "./engine/suppressions.js";
import { appliesTo } from "./rule-scope.js";
import { unusedSuppression } from "./rules/lines/unused-suppression.js";

/** The findings of one document that its comments do not suppress, and one for each comment that suppresses nothing. */
function applySuppressions(
  context: LintContext,
  document: Document,
  rules: readonly Rule[],
  findings: readonly Reported[],
): Reported[] {
  if (!mayHaveSuppressions(document)) return withoutOrphans(findings);
  const suppressions = new Suppressions(document);
  const shown = withoutOrphans(findings.filter(({ rule, line }) => !suppressions.hides(rule.name, line)));
  if (!rules.includes(unusedSuppression)) return shown;
  const rulesThatRan = new Set(rules.filter((rule) => appliesTo(context, rule)).map(({ name }) => name));
  const unused = suppressions.unused(rulesThatRan).map((finding) => toReported(unusedSuppression, finding));
  return shown.concat(unused);
}

/** The file's own diagnostics come first, then those of each other file. Within a file they are in order of position. */
export function fileDiagnostics(
  context: LintContext,
  rules: readonly Rule[],
  findings: readonly Reported[],
  overrides: SeverityOverrides,
): Diagnostic[] {
  const byDocument = groupBy(findings, ({ at }) => at.document);
  const diagnostics: Diagnostic[] = [];
  for (const document of unique([...context.model.documents, ...byDocument.keys()])) {
    const shown = applySuppressions(context, document, rules, byDocument.get(document) ?? []);
    shown.sort((a, b) => a.at.start - b.at.start);
    for (const finding of shown) {
      const diagnostic: Identified = toDiagnostic(finding, overrides);
      if (context.options.identify) diagnostic.identity = identityOf(context, finding);
      diagnostics.push(diagnostic);
    }
  }
  return diagnostics;
}
