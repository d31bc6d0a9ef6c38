import {
  findOperation,
  LIMIT_METHODS,
  operationCode,
  operationName,
  operationNamesIn,
} from "../../../config/catalog/operations/operations.js";
import { describeAbsence, type Release } from "../../../config/catalog/releases/releases.js";
import type { Section } from "../../../config/model/model.js";
import { MAX_LIMIT_OPERATIONS } from "../../../config/model/read/policy-block.js";
import { hasPlaceholder, rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import type { Issue } from "../../../config/values/value.js";
import { quote } from "../../../util/escape.js";
import { closestMatch } from "../../../util/typos.js";
import type { Word } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

type WordProblem = Pick<Issue, "message" | "better">;

function badOperation(word: string, release: Release): WordProblem {
  const known = findOperation(word);
  if (known) {
    const current = operationName(known.code);
    const message = `The name ${known.name} ${describeAbsence(known, release)}.`;
    return { message, better: operationCode(current, release) === undefined ? undefined : current };
  }
  if (LIMIT_METHODS.includes(word))
    return { message: `${word} is an HTTP method, and a Policy's Limit takes IPP operations.` };
  return {
    message: `${quote(word)} is not an IPP operation.`,
    better: closestMatch(word, operationNamesIn(release), 2),
  };
}

function badMethod(word: string): WordProblem {
  if (findOperation(word) && !/^all$/i.test(word))
    return { message: `${quote(word)} is an IPP operation, and a Location's Limit takes HTTP methods.` };
  if (word === "DELETE") return { message: "DELETE is not among the methods that a Limit can name." };
  return { message: `${quote(word)} is not an HTTP method in capitals.`, better: closestMatch(word, LIMIT_METHODS) };
}

function explainWord(word: string, limit: Section, release: Release): WordProblem {
  if (/[,|;]/.test(word))
    return { message: "Only spaces separate the words of a Limit.", better: word.replace(/[,|;]+/g, " ").trim() };
  return limit.place === "policy-limit" ? badOperation(word, release) : badMethod(word);
}

function effectOn(limit: Section, someKnown: boolean): string {
  if (someKnown) return "cupsd skips the word.";
  if (limit.place === "policy-limit") return "With no operation left, cupsd makes this the Limit for all operations.";
  return /except/i.test(limit.open?.keyword ?? "")
    ? "With no method left, this applies to all of them."
    : "With no method left, this Limit never applies.";
}

export const invalidLimit: Rule = {
  name: "invalid-limit",
  severity: "error",
  group: "reading",
  summary: "A Limit names an IPP operation or HTTP method that the release does not know.",
  details:
    "cupsd skips the word and starts. A Policy's Limit that is left with no operation turns into `<Limit All>`, and then hides the real one.",
  example: { text: "<Policy default>\n  <Limit Cancel-Jbo>\n    Order deny,allow\n  </Limit>\n</Policy>" },
  check(context: LintContext, report: Report): void {
    for (const cupsdError of context.cupsdErrorsOf("limit-word")) {
      const { section } = cupsdError;
      const statement = cupsdError.statement as Statement;
      const word = cupsdError.word as Word;
      const issue: Issue = { type: "skipped", part: word, ...explainWord(word.text, section, context.release) };
      const someKnown = hasPlaceholder(statement) || section.targets.some(({ code }) => code !== undefined);
      report(issueFinding(context, { statement }, issue, effectOn(section, someKnown)));
    }
    for (const { place, targets, open } of context.model.sections) {
      if (place === "policy-limit" && targets.length > MAX_LIMIT_OPERATIONS) {
        const at = rangeOfStatement(open as Statement);
        report({
          at,
          message: `cupsd reads ${MAX_LIMIT_OPERATIONS} operations of a Limit and skips the rest. Split it.`,
        });
      }
    }
  },
};
