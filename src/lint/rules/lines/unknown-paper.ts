import { PAPERS } from "../../../config/catalog/directives/papers.js";
import { asciiLower, quote, wordsOf } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

const IPP_NAME = /^[a-z]+_[^_]+_[\d.]+x[\d.]+(?:mm|in)$/i;

function paperMeant(word: string): string | undefined {
  const folded = asciiLower(word);
  return Object.entries(PAPERS).find(
    ([ppd, ipp]) => asciiLower(ppd) === folded || folded === ipp || folded.startsWith(`${ipp}_`),
  )?.[0];
}

export const unknownPaper: Rule = {
  name: "unknown-paper",
  severity: "warning",
  group: "lines",
  summary: "A name in ReadyPaperSizes matches no paper.",
  details:
    "cupsd compares each with the size names of a printer's PPD, such as A4 or Letter, in exact case. Only commas separate them. A name that may be a driver's own is not reported.",
  example: { text: "ReadyPaperSizes iso_a4_210x297mm" },
  check(context: LintContext, report: Report): void {
    for (const entry of context.model.settings.get("ReadyPaperSizes") ?? []) {
      for (const part of entry.issues.length > 0 ? [] : wordsOf(entry.statement.value ?? "", /[^, \t][^,]*/g)) {
        const words = part.text.trim().split(/[ \t]+/);
        const meant = words.map(
          (word) => paperMeant(word) ?? (words.length > 1 || IPP_NAME.test(word) ? undefined : word),
        );
        if (meant.join() === part.text) continue;
        const message = `${quote(part.text)} matches no paper, so it is never reported as loaded. cupsd wants the names of the PPD, in exact case.`;
        const better = meant.every(Boolean) ? meant.join() : undefined;
        report(issueFinding(context, entry, { type: "misread", message, better, part }));
      }
    }
  },
};
