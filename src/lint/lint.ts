import { checkExpectations, type Expectations } from "../access/matrix/expect/expectations.js";
import { type Document, positionIn, shownLine } from "../config/model/document.js";
import { foreignOf, modelOf } from "../config/model/load/load.js";
import { isFragment, READ_SHAPE, type ReadOptions } from "../config/model/load/read-options.js";
import type { Section } from "../config/model/model.js";
import { printLine } from "../config/syntax/print.js";
import { findMarkup } from "../config/syntax/template.js";
import type { Line } from "../config/syntax/tree.js";
import { checked, RECORD, type Shape } from "../util/arguments.js";
import { groupBy, memoize, unique } from "../util/collections.js";
import { badOption } from "../util/error.js";
import { type Decoded, decode, type Source } from "../util/source.js";
import { closestMatch, didYouMean, listOf, quote } from "../util/words.js";
import { type Diagnostic, type LintResult, SEVERITIES, type Severity } from "./diagnostic.js";
import { LintContext } from "./engine/context.js";
import { type Identified, identityOf } from "./engine/finding-identity.js";
import { refusal } from "./engine/findings.js";
import type { Finding, Reported, Rule } from "./engine/rule.js";
import { mayHaveSuppressions, Suppressions } from "./engine/suppressions.js";
import { lintForeign } from "./foreign-result.js";
import { RULE_NAMES, type RuleName } from "./rule-name.js";
import { unusedSuppression } from "./rules/lines/unused-suppression.js";
import { notAConfig } from "./rules/reading/not-a-config.js";
import { FILE_RULES } from "./rules/rules-in-order.js";
import { withholdUnsound } from "./sound-fixes.js";
import { linesOfMarkup, markupBearsOnAccess } from "./templates/markup-reach.js";
import { lintRenderings, type TemplateResult } from "./templates/template-findings.js";

export type RuleSettings = Readonly<Record<string, Severity | "off">> & {
  readonly [name in RuleName]?: Severity | "off";
};

export interface LintOptions extends ReadOptions {
  rules?: RuleSettings;
  /** Who is meant to be able to do which task, and which values are to take effect. */
  expect?: Expectations;
}

export const LINT_SHAPE: Shape<LintOptions> = { ...READ_SHAPE, rules: RECORD, expect: RECORD };

export function checkRuleSettings(settings: RuleSettings): void {
  for (const [name, severity] of Object.entries(settings)) {
    if (!RULE_NAMES.includes(name))
      throw badOption(`There is no rule ${quote(name)}.${didYouMean(closestMatch(name, RULE_NAMES))}`);
    if (severity !== "off" && !SEVERITIES.includes(severity))
      throw badOption(`The rule ${name} must be error, warning, info or off.`);
  }
}

/** The rules that need the whole file then run on renderings of it. */
function needsRendering(context: LintContext): boolean {
  return context.document.template && context.model.kind === "cupsd.conf" && memoize(context, markupBearsOnAccess);
}

/** Markup, or the rest of a fragment's file, may hold any setting, so what settings do together is not known. */
function restsOnUnknown({ document, model }: LintContext, { rule, at }: Reported): boolean {
  const isInside = ({ open, close }: Section): boolean =>
    at.start >= (open?.node.start ?? 0) && at.start < (close?.node.end ?? 0);
  if (rule.group !== "server" || model.top.sections.some(isInside)) return false;
  return model.setup.isFragment || (document.template && findMarkup(document.text).length > 0);
}

function applies({ group, needsWholeFile }: Rule, context: LintContext): boolean {
  const needsWhole = group === "access" || needsWholeFile;
  if (needsWhole && context.model.setup.isFragment) return false;
  if (group !== "server" && group !== "access") return true;
  if (context.model.kind !== "cupsd.conf" || needsRendering(context)) return false;
  // A block that cupsd does not see changes every answer.
  return group === "server" || !context.hasBrokenBlocks;
}

/** Field by field: findings come in many shapes, and a spread would hand each of them on. */
function located(rule: Rule, finding: Finding): Reported {
  const { at, message, severity, fatal, causedBy, fix, suggestion, request } = finding;
  const { exposure: hole, exposureRecords: openings, supersededBy: yieldsTo, expectation } = finding;
  const { line } = positionIn(at.document, at.start);
  return {
    rule,
    line,
    at,
    message,
    severity,
    fatal,
    causedBy,
    fix,
    suggestion,
    request,
    exposure: hole,
    exposureRecords: openings,
    supersededBy: yieldsTo,
    expectation,
  };
}

/** Every rule reports all that it finds, so that switching one off leaves no gap. Here they give way to each other. */
function withoutYielding(findings: readonly Reported[], settings: RuleSettings): readonly Reported[] {
  const isNote = (finding: Reported): boolean => severityOf(finding, settings) === "info";
  const gone = new Set<Reported>();
  for (const finding of findings) {
    const { supersededBy: yieldsTo } = finding;
    const mayWin = (other: Reported): boolean =>
      other !== finding && !gone.has(other) && (isNote(finding) || !isNote(other));
    const winner = yieldsTo && findings.find((other) => mayWin(other) && yieldsTo(other));
    if (!winner) continue;
    winner.superseded = [...(winner.superseded ?? []), finding, ...(finding.superseded ?? [])];
    gone.add(finding);
  }
  return gone.size > 0 ? findings.filter((finding) => !gone.has(finding)) : findings;
}

function severityOf({ rule, severity }: Reported, settings: RuleSettings): Severity {
  return (settings[rule.name] as Severity | undefined) ?? severity ?? rule.severity;
}

/** Where a stray character is the cause, its finding takes the place and the weight of the others on its line. */
function oneForEachCause(context: LintContext, findings: readonly Reported[]): readonly Reported[] {
  if (!findings.some(({ rule }) => rule.group === "characters")) return findings;
  const groups = groupBy(findings, ({ at, line }) => `${line} ${at.document.includedAs}`);
  return [...groups.values()].flatMap((group) => {
    const cause = group.find(({ rule }) => rule.group === "characters");
    if (!cause) return group;
    const symptoms = group.filter((finding) => finding.rule.group === "reading" || finding.rule.group === "characters");
    const fatal = symptoms.some((finding) => finding.fatal);
    const errors = symptoms.filter(({ rule, severity = rule.severity }) => severity === "error");
    const ignored = errors.length > 0 && cause.rule.omitsEffect;
    const lesserEffect = ignored ? " As it is, cupsd logs an error and ignores it." : "";
    const effect = fatal ? ` As it is, ${refusal(context)}` : lesserEffect;
    const others = group.filter((finding) => !symptoms.includes(finding) && (finding.fatal || finding.at.start === 0));
    const severity = errors.length > 0 ? "error" : cause.severity;
    return [{ ...cause, fatal, severity, message: cause.message + effect }, ...others];
  });
}

export function runRules(
  context: LintContext,
  rules: readonly Rule[],
  settings: RuleSettings = {},
): readonly Reported[] {
  const findings: Reported[] = [];
  for (const rule of rules) {
    if (!applies(rule, context)) continue;

    rule.check?.(context, (finding) => void findings.push(located(rule, finding)));
  }
  // Where cupsd starts in spite of broken blocks, what it then leaves open is open.
  if (context.hasBrokenBlocks && context.accepted && !needsRendering(context)) {
    const skipped = rules.filter((rule) => rule.opensServer && rule.group === "access");
    if (skipped.length > 0) findings.push(...runRules(context.asRead(), skipped, settings));
  }
  const known = findings.filter((one) => !restsOnUnknown(context, one));
  return withoutYielding(oneForEachCause(context, known), settings);
}

function lintTemplate(context: LintContext, rules: readonly Rule[], settings: RuleSettings): TemplateResult {
  if (!needsRendering(context)) return { findings: [], skipped: [] };
  const whole = rules.filter(({ group }) => group === "server" || group === "access");
  const { findings, skipped } = lintRenderings(context, (rendering) => runRules(rendering, whole, settings));
  return { findings: findings.filter((one) => !restsOnUnknown(context, one)), skipped };
}

function assumptionsIn(context: LintContext): string[] {
  const lines = context.document.template
    ? linesOfMarkup(context).map((line) => shownLine(context.document, line))
    : [];
  const subject = lines.length > 1 ? `lines ${listOf(lines.map(String), "and", 4)} are` : `line ${lines[0]} is`;
  return lines.length > 0 ? [`${subject} only markup, and assumed to add nothing.`] : [];
}

function toDiagnostic(context: LintContext, finding: Reported, settings: RuleSettings): Identified {
  const { rule, at, message, causedBy, fix, suggestion, request, expectation } = finding;
  const [{ line, column }, end] = [positionIn(at.document, at.start), positionIn(at.document, at.end)];
  const severity = severityOf(finding, settings);
  const diagnostic: Identified = {
    rule: rule.name,
    severity,
    fatal: finding.fatal ?? false,
    message,
    line,
    column,
    endLine: end.line,
    endColumn: end.column,
  };
  if (at.document.includedAs) diagnostic.file = at.document.includedAs;
  if (causedBy !== undefined) diagnostic.causedBy = causedBy;
  // An edit to a line of a template could take its markup with it.
  const editable = !at.document.template || findMarkup(printLine(at.document.lines[line - 1] as Line)).length === 0;
  if (fix && editable) diagnostic.fix = fix;
  if (suggestion && editable) diagnostic.suggestion = suggestion;
  if (request) diagnostic.request = request;
  if (expectation)
    diagnostic.expectation = { name: expectation.name, ...(expectation.clause && { clause: expectation.clause }) };
  if (context.options.identify) diagnostic.identity = identityOf(context, finding);
  return diagnostic;
}

function withSuppressions(
  context: LintContext,
  document: Document,
  rules: readonly Rule[],
  findings: readonly Reported[],
): Reported[] {
  const suppressions = new Suppressions(document);
  const shown = findings.filter(({ rule, line }) => !suppressions.hides(rule.name, line));
  if (!rules.includes(unusedSuppression)) return shown;
  const ran = new Set(rules.filter((rule) => applies(rule, context)).map(({ name }) => name));
  return shown.concat(suppressions.unused(ran).map((finding) => located(unusedSuppression, finding)));
}

/** A finding that follows from another goes when that one is suppressed or switched off. */
function withoutOrphans(findings: Reported[]): Reported[] {
  if (findings.every(({ causedBy }) => causedBy === undefined)) return findings;
  const lines = new Set(findings.filter(({ rule }) => rule !== unusedSuppression).map(({ line }) => line));
  return findings.filter(({ causedBy }) => causedBy === undefined || lines.has(causedBy));
}

export function lintContext(
  context: LintContext,
  settings: RuleSettings = {},
  all: readonly Rule[] = FILE_RULES,
): LintResult {
  const rules = Object.values(settings).includes("off") ? all.filter(({ name }) => settings[name] !== "off") : all;
  const rendered = lintTemplate(context, rules, settings);
  const findings = runRules(context, rules, settings).concat(rendered.findings);
  const ofRules = rules.flatMap((rule) => (rule.unchecked && applies(rule, context) ? rule.unchecked(context) : []));
  const unchecked = [...rendered.skipped, ...assumptionsIn(context), ...ofRules];
  const byDocument = groupBy(findings, ({ at }) => at.document);
  const stopsOnMachine = findings.some(({ rule, fatal }) => fatal && rule.group === "machine");
  const diagnostics: Diagnostic[] = [];
  for (const document of unique([...context.model.documents, ...byDocument.keys()])) {
    const found = byDocument.get(document) ?? [];
    const shown = withoutOrphans(
      mayHaveSuppressions(document) ? withSuppressions(context, document, rules, found) : found,
    );
    for (const finding of shown.sort((a, b) => a.at.start - b.at.start))
      diagnostics.push(toDiagnostic(context, finding, settings));
  }
  const { name, doubt } = context.release;
  return {
    cups: name,
    accepted: context.accepted && !stopsOnMachine,
    diagnostics,
    ...(doubt ? { doubt } : {}),
    ...(rendered.skipped.length > 0 ? { accessSkipped: true } : {}),
    ...(unchecked.length > 0 ? { unchecked } : {}),
  };
}

/** merge drops a fragment's byte-order mark. A space in its place keeps the offsets. */
function asMerged(decoded: Decoded, options: ReadOptions): Decoded {
  return isFragment(options, decoded.text) ? { ...decoded, text: decoded.text.replace(/^\ufeff/, " ") } : decoded;
}

/** `check` runs the rules on a file of ours. */
export function lintDecoded(
  decoded: Decoded,
  options: LintOptions,
  check: (context: LintContext) => LintResult = (context) => lintContext(context, options.rules),
): LintResult {
  const { rules = {} } = options;
  checkRuleSettings(rules);
  checkExpectations(options.expect ?? {});
  const foreign = foreignOf(decoded, options);
  if (!foreign) return check(new LintContext(modelOf(asMerged(decoded, options), options), options));
  const result = lintForeign(decoded, foreign, options);
  const severity = rules[notAConfig.name] ?? notAConfig.severity;
  const diagnostics = severity === "off" ? [] : result.diagnostics.map((diagnostic) => ({ ...diagnostic, severity }));
  return { ...result, diagnostics };
}

/** The rules see broken blocks as they were meant, so there a fix is offered only once the gate has passed it. */
export function lintVetted(context: LintContext, options: LintOptions, rules?: readonly Rule[]): LintResult {
  const result = lintContext(context, options.rules, rules);
  return context.model === context.exact && !context.hasBrokenBlocks
    ? result
    : withholdUnsound(result, context.exact, options);
}

/** Reports everything that cupsd would refuse, ignore or misread in a file. */
export function lint(source: Source, given: LintOptions = {}): LintResult {
  const options = checked("The options", given, LINT_SHAPE);
  return lintDecoded(decode(source), options, (context) => lintVetted(context, options));
}
