import { PAPERS } from "../../../config/catalog/directives/papers.js";
import { quote } from "../../../util/escape.js";
import { asciiLower, wordsOf } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

const IPP_NAME = /^[a-z]+_[^_]+_[\d.]+x[\d.]+(?:mm|in)$/i;

function paperMeant(word: string): string | undefined {
  const lower = asciiLower(word);
  return Object.entries(PAPERS).find(
    ([ppd, ipp]) => asciiLower(ppd) === lower || lower === ipp || lower.startsWith(`${ipp}_`),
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
      if (entry.issues.length > 0) continue;
      const commaSeparated = wordsOf(entry.statement.value ?? "", /[^, \t][^,]*/g);
      for (const part of commaSeparated) {
        const words = part.text.trim().split(/[ \t]+/);
        const mayBeDriversOwn = (word: string): boolean => words.length === 1 && !IPP_NAME.test(word);
        const meant = words.map((word) => paperMeant(word) ?? (mayBeDriversOwn(word) ? word : undefined));
        if (meant.join() === part.text) continue;
        const message = `${quote(part.text)} matches no paper, so it is never reported as loaded. cupsd wants the names of the PPD, in exact case.`;
        const better = meant.every(Boolean) ? meant.join() : undefined;
        report(issueFinding(context, entry, { type: "misread", message, better, part }));
      }
    }
  },
};
