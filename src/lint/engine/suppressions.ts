import { type Document, within } from "../../config/model/document.js";
import { insertAbove, lineEndOf } from "../../config/syntax/line-edits.js";
import { readSuppression } from "../../config/syntax/suppression.js";
import { contentOf, type Line } from "../../config/syntax/tree.js";
import { append } from "../../util/collections.js";
import { replace, type TextEdit } from "../../util/edit.js";
import { closestMatch, didYouMean, quote } from "../../util/words.js";
import { RULE_NAMES } from "../rule-name.js";
import type { Finding } from "./rule.js";

const EVERY_RULE = "";
const FORMS = ["disable-next-line", "disable-line", "disable-file", "disable", "enable"];

interface Suppression {
  node: Line;
  rule: string;
  /** Whether the comment names other rules too. */
  shared: boolean;
  from: number;
  to: number;
  used: boolean;
}

export function mayHaveSuppressions({ text }: Document): boolean {
  return text.includes("cupsconf-");
}

/** The cupsconf-disable comments of one file. */
export class Suppressions {
  private readonly all: Suppression[] = [];
  private readonly byLine = new Map<number, Suppression[]>();
  private readonly ranges: Suppression[] = [];
  private readonly malformed: Finding[] = [];

  constructor(private readonly document: Document) {
    let waiting: Suppression[] = [];
    for (const node of document.lines) {
      const isCode = node.type === "directive" || node.type === "tag";
      // Comments may stand in between, and may themselves be the target.
      if (waiting.length > 0 && (isCode || node.line === (waiting.at(-1)?.from ?? 0)))
        for (const suppression of waiting) append(this.byLine, node.line, suppression);
      if (isCode) waiting = [];
      const { form, rules = [] } = readSuppression(node.comment?.text) ?? {};
      if (form) waiting.push(...this.add(node, form, rules.length > 0 ? rules : [EVERY_RULE]));
    }
  }

  /** Whether a finding is suppressed. Marks what suppresses it as used. */
  hides(rule: string, line: number): boolean {
    const covering = [
      ...(this.byLine.get(line) ?? []),
      ...this.ranges.filter(({ from, to }) => from <= line && line <= to),
    ];
    const matching = covering.filter((one) => one.rule === EVERY_RULE || one.rule === rule);
    for (const suppression of matching) suppression.used = true;
    return matching.length > 0;
  }

  unused(ran: ReadonlySet<string>): Finding[] {
    const stale = this.all.filter(
      ({ used, rule }) => !used && (rule === EVERY_RULE || ran.has(rule) || !RULE_NAMES.includes(rule)),
    );
    const findings = stale.map(({ node, rule, shared }): Finding => {
      const at = within(this.document, node.comment ?? node);
      if (rule !== EVERY_RULE && !RULE_NAMES.includes(rule))
        return { at, message: `There is no rule ${quote(rule)}.${didYouMean(closestMatch(rule, RULE_NAMES))}` };
      const span = node.type === "comment" ? node : { start: contentOf(node).end, end: node.end - node.eol.length };
      // The comment may hold a reason worth keeping, so removing it is the user's call.
      const suggestion = shared ? undefined : { title: "Remove the comment", edits: [replace(span, "")] };
      const message = `There is no ${rule === EVERY_RULE ? "" : `${rule} `}finding for this comment to suppress.`;
      return { at, suggestion, message };
    });
    return [...this.malformed, ...findings];
  }

  /** Returns the suppressions that wait for the next line. */
  private add(node: Line, form: string, rules: readonly string[]): Suppression[] {
    if (!FORMS.includes(form)) {
      const near = closestMatch(
        `cupsconf-${form}`,
        FORMS.map((known) => `cupsconf-${known}`),
      );
      const message = `${quote(`cupsconf-${form}`)} is not a suppression.${didYouMean(near)}`;
      this.malformed.push({ at: within(this.document, node.comment ?? node), message });
      return [];
    }
    if (form === "enable") {
      for (const range of this.ranges) {
        if (range.from > 0 && range.to === Infinity && (rules.includes(EVERY_RULE) || rules.includes(range.rule)))
          range.to = node.line;
      }
      return [];
    }
    const firstLine = form === "disable-next-line" ? node.line + 1 : node.line;
    const from = form === "disable-file" ? 0 : firstLine;
    const added = rules.map(
      (rule): Suppression => ({ node, rule, shared: rules.length > 1, from, to: Infinity, used: false }),
    );
    for (const suppression of added) {
      this.all.push(suppression);
      if (form === "disable-line") append(this.byLine, node.line, suppression);
      else if (form !== "disable-next-line") this.ranges.push(suppression);
    }
    return form === "disable-next-line" ? added : [];
  }
}

export function suppressionFor(document: Document, line: Line, rule: string): TextEdit {
  return insertAbove(line, [`# cupsconf-disable-next-line ${rule}`], lineEndOf(document.text));
}
