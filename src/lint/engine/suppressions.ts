import { type Document, type DocumentRange, rangeIn } from "../../config/model/document.js";
import { insertAbove, lineEndOf } from "../../config/syntax/line-edits.js";
import { readSuppression } from "../../config/syntax/suppression.js";
import { contentOf, type Line } from "../../config/syntax/tree.js";
import { append } from "../../util/collections.js";
import { replace, type TextEdit } from "../../util/edit.js";
import { quote } from "../../util/escape.js";
import { closestMatch, didYouMean } from "../../util/typos.js";
import { RULE_NAMES } from "../rule-name.js";
import { type Finding, isCustomRuleName } from "./rule.js";

/** The rule of a comment that names none, and so suppresses all. */
const EVERY_RULE = "";
const FORMS = ["disable-next-line", "disable-line", "disable-file", "disable", "enable"];

/** One rule of one comment. */
interface Suppression {
  /** The line that has the comment. */
  node: Line;
  rule: string;
  /** The comment names other rules too. */
  shared: boolean;
  used: boolean;
}

/** The lines from a cupsconf-disable to its cupsconf-enable. `to` is undefined until that is found. */
interface DisabledRange {
  suppression: Suppression;
  from: number;
  to: number | undefined;
}

export function mayHaveSuppressions({ text }: Document): boolean {
  return text.includes("cupsconf-");
}

/** The cupsconf-disable comments of one file. */
export class Suppressions {
  private readonly all: Suppression[] = [];
  private readonly byLine = new Map<number, Suppression[]>();
  private readonly ranges: DisabledRange[] = [];
  private readonly wholeFile: Suppression[] = [];
  private readonly malformed: Finding[] = [];
  /** While the file is read: the disable-next-line comments that have not yet met a directive or a tag. */
  private waiting: Suppression[] = [];

  constructor(private readonly document: Document) {
    for (const node of document.lines) {
      this.applyWaiting(node);
      const { form, rules = [] } = readSuppression(node.comment?.text) ?? {};
      if (form) this.addComment(node, form, rules.length > 0 ? rules : [EVERY_RULE]);
    }
  }

  /** True if a comment suppresses this rule on this line. That comment then counts as used. */
  hides(rule: string, line: number): boolean {
    const inRange = this.ranges.filter(({ from, to }) => from <= line && (to === undefined || line <= to));
    const covering = [
      ...(this.byLine.get(line) ?? []),
      ...this.wholeFile,
      ...inRange.map((range) => range.suppression),
    ];
    const matching = covering.filter((one) => one.rule === EVERY_RULE || one.rule === rule);
    for (const suppression of matching) suppression.used = true;
    return matching.length > 0;
  }

  /** Findings for the comments that are malformed or hid nothing. One for a rule that did not run is left alone. */
  unused(rulesThatRan: ReadonlySet<string>): Finding[] {
    const findings = [...this.malformed];
    for (const suppression of this.all) {
      const { node, rule, used } = suppression;
      if (used) continue;
      if (rule === EVERY_RULE || rulesThatRan.has(rule)) findings.push(this.staleFinding(suppression));
      else if (!RULE_NAMES.includes(rule) && !isCustomRuleName(rule)) {
        const message = `There is no rule ${quote(rule)}.${didYouMean(closestMatch(rule, RULE_NAMES))}`;
        findings.push({ at: this.whereIsComment(node), message });
      }
    }
    return findings;
  }

  private whereIsComment(node: Line): DocumentRange {
    return rangeIn(this.document, node.comment ?? node);
  }

  private staleFinding({ node, rule, shared }: Suppression): Finding {
    const span = node.type === "comment" ? node : { start: contentOf(node).end, end: node.end - node.eol.length };
    // The comment may hold a reason worth keeping, so removing it is the user's call.
    const suggestion = shared ? undefined : { title: "Remove the comment", edits: [replace(span, "")] };
    const what = rule === EVERY_RULE ? "finding" : `${rule} finding`;
    return { at: this.whereIsComment(node), suggestion, message: `There is no ${what} for this comment to suppress.` };
  }

  /** A disable-next-line covers the next directive or tag, and also the very next line, since a comment can have a finding. */
  private applyWaiting(node: Line): void {
    const latest = this.waiting.at(-1);
    if (!latest) return;
    const isCode = node.type === "directive" || node.type === "tag";
    if (isCode || node.line === latest.node.line + 1)
      for (const suppression of this.waiting) append(this.byLine, node.line, suppression);
    if (isCode) this.waiting = [];
  }

  private addComment(node: Line, form: string, rules: readonly string[]): void {
    if (!FORMS.includes(form)) this.addMalformed(node, `cupsconf-${form}`);
    else if (form === "enable") this.endRanges(node.line, rules);
    else for (const rule of rules) this.addSuppression(form, { node, rule, shared: rules.length > 1, used: false });
  }

  private addSuppression(form: string, suppression: Suppression): void {
    const { line } = suppression.node;
    this.all.push(suppression);
    if (form === "disable-next-line") this.waiting.push(suppression);
    else if (form === "disable-line") append(this.byLine, line, suppression);
    else if (form === "disable-file") this.wholeFile.push(suppression);
    else this.ranges.push({ suppression, from: line, to: undefined });
  }

  private endRanges(line: number, rules: readonly string[]): void {
    for (const range of this.ranges)
      if (rules.includes(EVERY_RULE) || rules.includes(range.suppression.rule)) range.to ??= line;
  }

  private addMalformed(node: Line, written: string): void {
    const known = FORMS.map((form) => `cupsconf-${form}`);
    const message = `${quote(written)} is not a suppression.${didYouMean(closestMatch(written, known))}`;
    this.malformed.push({ at: this.whereIsComment(node), message });
  }
}

/** The edit that suppresses a rule for one line. */
export function suppressionFor(document: Document, line: Line, rule: string): TextEdit {
  return insertAbove(line, [`# cupsconf-disable-next-line ${rule}`], lineEndOf(document.text));
}
