// The text report folds like findings into one entry: it shows the first, and a sentence stands for the others, such as
// "The same on line 9." A finding is folded only if that sentence tells the reader all that differs about it.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { getOrInsert, groupBy, type NonEmpty, unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import type { Diagnostic } from "../diagnostic.js";
import { ruleOf } from "./priority.js";
import type { FileReport } from "./reporter.js";

const MOST_LISTED = 8;

/** How far before a finding its directive is looked for, in the line of a deployment file. */
const SEARCHED_LENGTH = 200;

/** A capitalized word, also after the \n or \t of a printf. */
const CAPITALIZED_WORD = /(?<=^|\W|\\[nt])[A-Z]\w*/g;

/** The name of a directive of any release, as the catalog spells it. */
function directiveNamed(word: string): string | undefined {
  return findDirective(word, findRelease(undefined))?.name;
}

/** The directive or the tag that a finding's line starts with. Undefined for a command of a deployment file. */
function leadingKeyword(report: FileReport, { line, file }: Diagnostic): string | undefined {
  const [, tag, word = ""] = /^\s*(?:(<)|(\w+)(?:\s|$))/.exec(report.lineText(line, file)) ?? [];
  return tag ?? directiveNamed(word);
}

/** The directive that a finding is about. In a command, such as `echo "MaxJobs 010"`, it is the last one up to there. */
function directiveOf(report: FileReport, finding: Diagnostic): string | undefined {
  const isAboutCommand = ruleOf(finding)?.group === "deployment";
  if (isAboutCommand) return undefined;
  const leading = leadingKeyword(report, finding);
  if (leading !== undefined) return directiveNamed(leading);
  const { line, file, endColumn } = finding;
  const upToFinding = report.lineText(line, file).slice(Math.max(0, endColumn - SEARCHED_LENGTH), endColumn - 1);
  return upToFinding.match(CAPITALIZED_WORD)?.findLast(directiveNamed);
}

/** Findings with one key are alike. Different messages fold only where a line or a task distinguishes them. */
function foldKey(report: FileReport, finding: Diagnostic): string {
  const { rule, severity, fatal, file, message, expectation } = finding;
  const isDistinguishable = expectation?.clause !== undefined || leadingKeyword(report, finding) !== undefined;
  const groupKey = isDistinguishable ? ruleOf(finding)?.groupKey?.(finding) : undefined;
  return `${rule} ${severity} ${fatal} ${file} ${groupKey ?? message}`;
}

/**
 * Groups findings into the entries of the report. One command of a deployment file may cause several alike findings.
 * They share its line, so no sentence could point to them, and each gets an entry of its own.
 */
export function foldFindings(report: FileReport, findings: readonly Diagnostic[]): NonEmpty<Diagnostic>[] {
  const firstAtPlace = new Map<string, string>();
  const entryKey = (finding: Diagnostic): string => {
    const key = foldKey(report, finding);
    const place = `${key} ${finding.line} ${finding.expectation?.name}`;
    const content = `${directiveOf(report, finding)} ${finding.message}`;
    return getOrInsert(firstAtPlace, place, () => content) === content ? key : `${key} ${content}`;
  };
  return [...groupBy(findings, entryKey).values()];
}

/** Such as "line 4" or "lines 4 and 9". */
export function describeLines(findings: readonly Diagnostic[]): string {
  const lines = unique(findings.map(({ line }) => String(line)));
  return `${lines.length > 1 ? "lines" : "line"} ${joinList(lines, "and", MOST_LISTED)}`;
}

/** The sentences that stand for the findings that were folded into an entry's first one. */
export function describeFolded(report: FileReport, [first, ...others]: NonEmpty<Diagnostic>): string[] {
  const tasks = others.flatMap(({ expectation }) => (expectation?.clause ? [expectation.name] : []));
  const ownDirective = directiveOf(report, first);
  const onOtherLines = others.filter(({ line }) => line !== first.line);
  const byDirective = groupBy(onOtherLines, (finding) => directiveOf(report, finding) ?? ownDirective);
  const ofOwnDirective = byDirective.get(ownDirective);
  byDirective.delete(ownDirective);
  const otherDirectives = [...byDirective].map(([name, findings]) => `${name} (${describeLines(findings)})`);

  const sentences: string[] = [];
  if (tasks.length > 0) sentences.push(`The same for ${joinList(tasks, "and", MOST_LISTED)}.`);
  if (ofOwnDirective) sentences.push(`The same on ${describeLines(ofOwnDirective)}.`);
  if (otherDirectives.length > 0) sentences.push(`The same for ${joinList(otherDirectives)}.`);
  return sentences;
}
