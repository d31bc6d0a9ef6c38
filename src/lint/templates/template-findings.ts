// Lints the access of a template without knowing its variables. The template is rendered several times, with its
// branches going each way (choices.ts) and made-up values for its placeholders (placeholders.ts), and the rules run
// on each rendering. An exposure is reported if any rendering has it, with the conditions under which it happens.
// Any other finding is reported only if no value and no branch can make it go away.
//
// For example, a Location whose AuthType stands inside {% if locked %} gives open-administration, which ends in
// 'This happens when "locked" is false (line 12).'

import { AUTH_LEVELS } from "../../access/matrix/classes/identity-classes.js";
import { type Document, rangeOfLine } from "../../config/model/document.js";
import { uniqueBy } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { hasMadeUpValue } from "../../util/made-up-values.js";
import type { LintContext } from "../engine/context.js";
import type { Reported } from "../engine/rule.js";
import { findBranchSets } from "./branches.js";
import { choicesToTry } from "./choices.js";
import { conditionsOf, describePlaceholders } from "./conditions.js";
import {
  blockAround,
  containsLine,
  findingKey,
  type LintedRendering,
  placeholdersOf,
  placeKey,
} from "./linted-rendering.js";
import { type KeywordGuess, markupByValueOf, type Placeholder } from "./placeholders.js";
import { type Choices, renderTemplate } from "./rendering.js";

export interface TemplateResult {
  findings: Reported[];
  /** The questions that depend on markup and were not answered, each worded to follow "Not checked: ". */
  skipped: string[];
}

type RenderingLinter = (choices: Choices, guess: KeywordGuess) => LintedRendering;

const TOO_MANY_BRANCHES =
  "its branches are too many to try in every combination. The most open one was tried, and each other branch once.";

/** One branch may leave a block open to any account, and another to everybody. Only the latter is reported. */
function worstOfEachPlace(findings: Iterable<Reported>): Reported[] {
  // AUTH_LEVELS runs from the strictest to the weakest, so a higher index is worse.
  const weakness = ({ exposure }: Reported): number => AUTH_LEVELS.indexOf(exposure?.authLevel ?? "impossible");
  const worstFirst = [...findings].sort((a, b) => weakness(b) - weakness(a));
  return uniqueBy(worstFirst, placeKey);
}

/** True if a block with a placeholder in its tag may be the one that guards what the finding calls open. */
function dependsOnUnknownTag(rendering: LintedRendering, { request, line }: Reported): boolean {
  const block = rendering.context.model.top.sections.find(({ open: openingTag }) => openingTag?.node.line === line);
  const isAboutPolicy = request?.operation !== undefined || block?.place === "policy";
  if (isAboutPolicy) return placeholdersOf(rendering, "policy").length > 0;
  // The Location with the longest matching path wins. A placeholder could only beat /admin/conf or /admin/log with
  // a path below them, which is unlikely.
  const hasLongPath = /^\/admin\/(?:conf|log)/.test(block?.open?.value ?? "");
  return placeholdersOf(rendering, "location").length > 0 && !hasLongPath;
}

/** True for an unmet expectation that a placeholder in an Allow or Deny may meet, since it could be any address. */
function dependsOnUnknownHost(rendering: LintedRendering, { expectation, request }: Reported): boolean {
  if (expectation === undefined) return false;
  const hosts = placeholdersOf(rendering, "host");
  // A finding with a task says that expected clients are refused, and any placeholder might be their address.
  if (request?.task !== undefined) return hosts.length > 0;
  return hosts.some(({ value }) => request?.from === value);
}

/** True if no placeholder is near the finding, and every rendering that has its line has the finding too. */
function isCertain(all: readonly LintedRendering[], own: LintedRendering, finding: Reported): boolean {
  const { line, rule } = finding;
  const block = blockAround(own, line);
  const mayMatter = (placeholder: Placeholder): boolean =>
    rule.readsAllBlocks === true || !block || containsLine(block, placeholder.line);
  if (own.placeholders.some(mayMatter)) return false;
  const withLine = all.filter(({ context }) => context.document.lines[line - 1]?.type !== "blank");
  return withLine.every(({ findings }) => findings.has(findingKey(finding)));
}

/**
 * A finding's request is dropped if it holds a made-up value, since no real server would answer it that way. The
 * exception is the path of the very Location that the finding points at, which the reader can recognise.
 */
function requestToShow(rendering: LintedRendering, { request, line }: Reported): Reported["request"] {
  if (!request) return undefined;
  const isPathOfOwnLocation = placeholdersOf(rendering, "location").some(
    (placeholder) => placeholder.line === line && placeholder.value === request.path,
  );
  const values = Object.values(isPathOfOwnLocation ? { ...request, path: undefined } : request).flat();
  const isMadeUp = values.some((value) => hasMadeUpValue(String(value), rendering.context.options.markupByValue));
  return isMadeUp ? undefined : request;
}

/** A rendering's finding as one of the template. Its edits fit only the rendering, so they are dropped. */
function inTemplate(template: Document, rendering: LintedRendering, finding: Reported, conditions: string[]): Reported {
  const { message } = finding;
  const when = conditions.length > 0 ? ` This happens when ${joinList(conditions, "and", 4)}.` : "";
  const isInRendering = finding.at.document === rendering.context.document;
  return {
    ...finding,
    at: isInRendering ? rangeOfLine(template, finding.line) : finding.at,
    message: message + when,
    problem: message + when,
    request: requestToShow(rendering, finding),
    fix: undefined,
    suggestion: undefined,
  };
}

/** The findings to report, by findingKey, and the placeholders because of which others were left out. */
function collectFindings(
  template: Document,
  renderings: readonly LintedRendering[],
): { findings: Map<string, Reported>; undecided: Placeholder[] } {
  const findings = new Map<string, Reported>();
  const undecided: Placeholder[] = [];
  for (const rendering of renderings) {
    undecided.push(...placeholdersOf(rendering, "location", "policy"));
    for (const [key, finding] of rendering.findings) {
      if (findings.has(key)) continue;
      if (dependsOnUnknownHost(rendering, finding)) undecided.push(...placeholdersOf(rendering, "host"));
      else if (finding.rule.opensServer)
        findings.set(key, inTemplate(template, rendering, finding, conditionsOf(renderings, rendering, finding)));
      else if (isCertain(renderings, rendering, finding))
        findings.set(key, inTemplate(template, rendering, finding, []));
    }
  }
  return { findings, undecided };
}

/** The unknown keywords and lines of a rendering, if their most open values would expose more than is reported. */
function placeholdersThatMayOpen(
  rendering: LintedRendering,
  reported: ReadonlyMap<string, Reported>,
  lintRendering: RenderingLinter,
): Placeholder[] {
  const guessed = placeholdersOf(rendering, "keyword", "lines");
  if (guessed.length === 0) return [];
  const isNewExposure = (finding: Reported): boolean =>
    finding.rule.opensServer === true && finding.severity !== "info" && !reported.has(findingKey(finding));
  const { findings } = lintRendering(rendering.choices, "open");
  return [...findings.values()].some(isNewExposure) ? guessed : [];
}

/** `runRules` lints one rendering. */
export function lintRenderings(
  template: LintContext,
  runRules: (context: LintContext) => readonly Reported[],
): TemplateResult {
  const { document } = template;
  const branchSets = findBranchSets(document);
  const lintRendering: RenderingLinter = (choices, guess) => {
    const rendering = renderTemplate(document.text, branchSets, choices, guess);
    const context = template.forRendering(rendering.text, markupByValueOf(rendering.placeholders));
    const linted: LintedRendering = { ...rendering, choices, context, findings: new Map() };
    for (const finding of runRules(context))
      if (!dependsOnUnknownTag(linted, finding)) linted.findings.set(findingKey(finding), finding);
    return linted;
  };
  const { all, exhaustive } = choicesToTry(document, branchSets);
  // An unknown keyword first gets its strictest value, so that each exposure found holds for every value.
  const renderings = all.map((choices) => lintRendering(choices, "strict"));
  const { findings, undecided } = collectFindings(document, renderings);
  for (const rendering of renderings) undecided.push(...placeholdersThatMayOpen(rendering, findings, lintRendering));

  const skipped: string[] = [];
  if (undecided.length > 0)
    skipped.push(`what is open depends on ${describePlaceholders(document, undecided)}. Lint the rendered file too.`);
  if (!exhaustive) skipped.push(TOO_MANY_BRANCHES);
  return { findings: worstOfEachPlace(findings.values()), skipped };
}
