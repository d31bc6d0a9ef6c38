// The linter. A file is read into a model, as cupsd would read it, and a LintContext offers that model to the rules.
// Each rule reports findings. The engine drops those that another finding supersedes (engine/overlaps.ts), applies
// suppression comments and the user's severities, and returns the rest as diagnostics, which reporters/ can print.
//
//   lint("Listen localhost:631\nPreserveJobFiles 1month\n").diagnostics
//   // [{ rule: "misread-value", severity: "warning", line: 2, suggestion: { title: "Write 30d", … }, … }]

import { checkExpectations } from "../access/matrix/expect/expectations.js";
import { detectForeignFile, loadModelUnchecked } from "../config/model/load/load.js";
import { isFragment, READ_OPTION_TYPES, type ReadOptions } from "../config/model/load/read-options.js";
import { OBJECT_TYPE, type OptionTypes, validateOptions } from "../util/arguments.js";
import { badOption } from "../util/error.js";
import { quote } from "../util/escape.js";
import { type Decoded, decode, type Source } from "../util/source.js";
import { closestMatch, didYouMean } from "../util/typos.js";
import { CUSTOM_RULES_TYPE, type CustomRule, checkCustomRules, wrapCustomRule } from "./custom-rules.js";
import { type LintResult, SEVERITIES, type Severity, type SeverityOverrides } from "./diagnostic.js";
import { LintContext } from "./engine/context.js";
import { addLastResorts } from "./engine/last-resort.js";
import { isCustomRuleName, type Rule } from "./engine/rule.js";
import { fileDiagnostics } from "./file-diagnostics.js";
import { lintForeign } from "./foreign-result.js";
import { RULE_NAMES, type RuleName } from "./rule-name.js";
import { appliesTo, dependsOnUnknownSettings, isAboutServer, needsRendering } from "./rule-scope.js";
import { FILE_RULES } from "./rules/file-rules.js";
import { runRules } from "./run-rules.js";
import { EXTENDS_TYPE, type ExpectOptions, withStandards } from "./standards.js";
import { describeMarkupLines } from "./templates/markup-reach.js";
import { lintRenderings, type TemplateResult } from "./templates/template-findings.js";
import { withoutUnsafeFixes } from "./verified-fixes.js";

export type RuleSettings = SeverityOverrides & { readonly [name in RuleName]?: Severity | "off" };

export interface LintOptions extends ReadOptions, ExpectOptions {
  rules?: RuleSettings;
  /** A team's own rules, which run after the built-in ones. */
  customRules?: readonly CustomRule[];
}

export const LINT_SHAPE: OptionTypes<LintOptions> = {
  ...READ_OPTION_TYPES,
  rules: OBJECT_TYPE,
  customRules: CUSTOM_RULES_TYPE,
  expect: OBJECT_TYPE,
  extends: EXTENDS_TYPE,
};

/** Any name of a custom rule is accepted, since the command shares its settings with the programs that have the rule. */
export function checkRuleSettings(settings: RuleSettings): void {
  for (const [name, severity] of Object.entries(settings)) {
    if (!RULE_NAMES.includes(name) && !isCustomRuleName(name))
      throw badOption(`There is no rule ${quote(name)}.${didYouMean(closestMatch(name, RULE_NAMES))}`);
    if (severity !== "off" && !SEVERITIES.includes(severity))
      throw badOption(`The rule ${name} must be error, warning, info or off.`);
  }
}

function lintTemplate(context: LintContext, rules: readonly Rule[], settings: RuleSettings): TemplateResult {
  if (!needsRendering(context)) return { findings: [], skipped: [] };
  const serverRules = rules.filter(isAboutServer);
  const { findings, skipped } = lintRenderings(context, (rendering) => runRules(rendering, serverRules, settings));
  return { findings: findings.filter((finding) => !dependsOnUnknownSettings(context, finding)), skipped };
}

/** Lints a file that has been read. The fixes are not verified: see lintWithVerifiedFixes. */
export function lintContext(
  context: LintContext,
  settings: RuleSettings = {},
  builtInRules: readonly Rule[] = FILE_RULES,
): LintResult {
  const { customRules = [] }: LintOptions = context.options;
  const allRules = [...builtInRules, ...customRules.map(wrapCustomRule)];
  const rules = allRules.filter(({ name }) => settings[name] !== "off");
  const template = lintTemplate(context, rules, settings);
  const ownFindings = runRules(context, rules, settings);
  addLastResorts(context, ownFindings);
  const findings = ownFindings.concat(template.findings);
  const unchecked = [...template.skipped, ...describeMarkupLines(context)];
  for (const rule of rules) if (rule.unchecked && appliesTo(context, rule)) unchecked.push(...rule.unchecked(context));
  const stopsOnMachine = findings.some(({ rule, fatal }) => fatal && rule.group === "machine");
  const result: LintResult = {
    cups: context.release.name,
    accepted: context.accepted && !stopsOnMachine,
    diagnostics: fileDiagnostics(context, rules, findings, settings),
  };
  if (context.release.doubt) result.doubt = context.release.doubt;
  if (template.skipped.length > 0) result.accessSkipped = true;
  if (unchecked.length > 0) result.unchecked = unchecked;
  return result;
}

/**
 * The rules see broken blocks as they were meant, and not as cupsd reads them, so in such a file a fix may change
 * behaviour after all. There each fix is verified, and offered only if it passes.
 */
export function lintWithVerifiedFixes(context: LintContext, options: LintOptions, rules?: readonly Rule[]): LintResult {
  const result = lintContext(context, options.rules, rules);
  const isReadAsMeant = context.model === context.unrepairedModel && !context.hasBrokenBlocks;
  return isReadAsMeant ? result : withoutUnsafeFixes(result, context.unrepairedModel, options);
}

/** merge drops a fragment's byte-order mark, so lint must not report it. A space in its place keeps the offsets. */
function withoutFragmentBom(decoded: Decoded, options: ReadOptions): Decoded {
  return isFragment(options, decoded.text) ? { ...decoded, text: decoded.text.replace(/^\ufeff/, " ") } : decoded;
}

/** A program may pass a parsed .cupsconfrc.json as the options. To ignore its overrides would skip their checks. */
function refuseOverrides(options: LintOptions): void {
  if ("overrides" in options && Array.isArray(options.overrides) && options.overrides.length > 0)
    throw badOption("The globs of overrides start at the folder of a settings file. Give that to lintFiles as config.");
}

/** Checks the options, reads the text and calls `check`. Text that is no CUPS config gets one finding instead. */
export function lintDecoded(
  decoded: Decoded,
  given: LintOptions,
  check: (context: LintContext) => LintResult = (context) => lintContext(context, given.rules),
): LintResult {
  const options = withStandards(given);
  const { rules = {}, customRules = [], expect = {} } = options;
  refuseOverrides(options);
  checkCustomRules(customRules);
  checkRuleSettings(rules);
  checkExpectations(expect);
  const foreign = detectForeignFile(decoded, options);
  if (foreign) return lintForeign(decoded, foreign, options, rules);
  const model = loadModelUnchecked(withoutFragmentBom(decoded, options), options);
  return check(new LintContext(model, options));
}

/** Reports everything that cupsd would refuse, ignore or misread in a file. */
export function lint(source: Source, given: LintOptions = {}): LintResult {
  const options = validateOptions("The options", given, LINT_SHAPE);
  return lintDecoded(decode(source), options, (context) => lintWithVerifiedFixes(context, options));
}
