// The validator: its engine, rules and reporters.

export { type Change, type Diagnostic, type LintResult, SEVERITIES, type Severity } from "./diagnostic.js";
export { Context, type Surroundings } from "./engine/context.js";
export type { Identified } from "./engine/finding-identity.js";
export { type KeywordComplaint, keywordComplaints } from "./engine/keywords.js";
export { type AddressCheck, isKnownOpening, type Opening } from "./engine/openings.js";
export type { Reported, Rule } from "./engine/rule.js";
export { suppressionFor } from "./engine/suppressions.js";
export { suppressedIn } from "./holder-suppressions.js";
export type { LintOptions, RuleSettings } from "./lint.js";
export { checkRuleSettings, LINT_SHAPE, lint, lintContext, lintDecoded, lintVetted, runRules } from "./lint.js";
export { digest } from "./reporters/fingerprints.js";
export { REPORTERS } from "./reporters/formats.js";
export { annotation } from "./reporters/github.js";
export { opensServer, priorityOf, ruleOf } from "./reporters/priority.js";
export { causes, type FileFailure, type FileReport, inertJson, type Reporter } from "./reporters/reporter.js";
export { isMachineRule, RULE_NAMES, type RuleName } from "./rule-name.js";
export { MACHINE_RULES, RULES } from "./rules/all-rules.js";
export { exampleLines, lintExample } from "./rules/examples.js";
export { FILE_RULES } from "./rules/rules-in-order.js";
export { compatibleChanges, soundFixes, withChanges, withholdUnsound } from "./sound-fixes.js";
