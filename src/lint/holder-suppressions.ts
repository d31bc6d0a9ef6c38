import { openDocument, positionIn } from "../config/model/document.js";
import { decode } from "../util/source.js";
import type { Diagnostic } from "./diagnostic.js";
import { Suppressions } from "./engine/suppressions.js";
import type { LintOptions } from "./lint.js";
import { RULE_NAMES } from "./rule-name.js";
import { unusedSuppression } from "./rules/lines/unused-suppression.js";

/** Applies the comments of a script or a YAML file, which have our own form, to the findings on its lines. */
export function suppressedIn(holder: string, found: readonly Diagnostic[], { rules = {} }: LintOptions): Diagnostic[] {
  const document = openDocument(decode(holder));
  const suppressions = new Suppressions(document);
  const shown = found.filter(({ rule, line }) => !suppressions.hides(rule, line));
  const lines = new Set(shown.map(({ line }) => line));
  const kept = shown.filter(({ causedBy }) => causedBy === undefined || lines.has(causedBy));
  const severity = rules[unusedSuppression.name] ?? unusedSuppression.severity;
  if (severity === "off") return kept;
  const ran = new Set(RULE_NAMES.filter((name) => rules[name] !== "off"));
  const unused = suppressions.unused(ran).map(({ at, message }): Diagnostic => {
    const [start, end] = [positionIn(document, at.start), positionIn(document, at.end)];
    return {
      rule: unusedSuppression.name,
      severity,
      fatal: false,
      message,
      ...start,
      endLine: end.line,
      endColumn: end.column,
    };
  });
  return [...kept, ...unused];
}
