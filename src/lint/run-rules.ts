import type { SeverityOverrides } from "./diagnostic.js";
import type { LintContext } from "./engine/context.js";
import { withoutSuperseded } from "./engine/overlaps.js";
import { toReported } from "./engine/reported.js";
import type { Reported, Rule } from "./engine/rule.js";
import { appliesTo, dependsOnUnknownSettings, needsRendering } from "./rule-scope.js";

/** Runs those of `rules` that apply to the file. Suppression comments are not applied. */
export function runRules(
  context: LintContext,
  rules: readonly Rule[],
  settings: SeverityOverrides = {},
): readonly Reported[] {
  const findings: Reported[] = [];
  for (const rule of rules) {
    if (appliesTo(context, rule)) rule.check?.(context, (finding) => void findings.push(toReported(rule, finding)));
  }
  // Broken blocks keep the access rules from running. But if cupsd starts anyway, what it leaves open must be reported.
  if (context.hasBrokenBlocks && context.accepted && !needsRendering(context)) {
    const exposureRules = rules.filter((rule) => rule.opensServer && rule.group === "access");
    if (exposureRules.length > 0) findings.push(...runRules(context.asRead(), exposureRules, settings));
  }
  const certain = findings.filter((finding) => !dependsOnUnknownSettings(context, finding));
  return withoutSuperseded(context, certain, settings);
}
