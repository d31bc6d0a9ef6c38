import { openDocument } from "../config/model/document.js";
import { decode } from "../util/source.js";
import type { Diagnostic } from "./diagnostic.js";
import { withoutOrphans } from "./engine/overlaps.js";
import { toDiagnostic, toReported } from "./engine/reported.js";
import { Suppressions } from "./engine/suppressions.js";
import type { LintOptions } from "./lint.js";
import { RULE_NAMES } from "./rule-name.js";
import { unusedSuppression } from "./rules/lines/unused-suppression.js";

/** Applies the cupsconf-disable comments of a deployment file, such as a script, to the findings on its lines. */
export function applyDeploymentSuppressions(
  text: string,
  findings: readonly Diagnostic[],
  { rules = {}, customRules = [] }: LintOptions,
): Diagnostic[] {
  const suppressions = new Suppressions(openDocument(decode(text)));
  const shown = withoutOrphans(findings.filter(({ rule, line }) => !suppressions.hides(rule, line)));
  if (rules[unusedSuppression.name] === "off") return shown;
  const allRules = [...RULE_NAMES, ...customRules.map(({ name }) => name)];
  const enabledRules = new Set(allRules.filter((name) => rules[name] !== "off"));
  // A deployment file is never written, so these findings lose their suggestions.
  const unused = suppressions
    .unused(enabledRules)
    .map(({ at, message }) => toReported(unusedSuppression, { at, message }));
  return [...shown, ...unused.map((finding) => toDiagnostic(finding, rules))];
}
