import {
  DEFAULT_PRIVATE_VALUES,
  mayNameAttribute,
  PRIVATE_KINDS,
  privacyEntries,
} from "../../../config/model/settings/privacy.js";
import { rangeOfValue } from "../../../config/model/statements.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

/** The attributes of a job whose names have no hyphen. */
const ONE_WORD_ATTRIBUTES = [
  "collate",
  "copies",
  "finishings",
  "landscape",
  "media",
  "mirror",
  "overrides",
  "phone",
  "sides",
];

const KEYWORDS = ["all", "default", "none"];

/** Undefined if the word may name an attribute. Otherwise `near` is the word that was probably meant, if any. */
function typoIn(word: string, usual: readonly string[]): { near?: string } | undefined {
  if (KEYWORDS.includes(asciiLower(word)) || usual.includes(word) || ONE_WORD_ATTRIBUTES.includes(word))
    return undefined;
  const near = closestMatch(word, [...usual, ...KEYWORDS], 2);
  const isImplausible = !mayNameAttribute(word) || /^[a-z]+$|^@/.test(word);
  // job-name and job-state are two edits apart and both exist, so a plausible name is a typo only at one edit.
  return isImplausible || closestMatch(word, usual, 1) ? { near } : undefined;
}

export const privateValue: Rule = {
  name: "private-value",
  severity: "warning",
  group: "server",
  summary: "A private value names no attribute, and so hides nothing.",
  details: "The list takes the place of the default one, and its names are compared in exact case.",
  example: { text: "<Policy default>\n  JobPrivateValues permit\n  <Limit All>\n  </Limit>\n</Policy>" },
  check({ model }: LintContext, report: Report): void {
    for (const policy of model.policies.values()) {
      for (const kind of PRIVATE_KINDS) {
        for (const { value, issues, statement } of privacyEntries(policy, `${kind}PrivateValues`)) {
          if (value.kind !== "list" || issues.length > 0) continue;
          for (const word of value.value) {
            const typo = typoIn(word, DEFAULT_PRIVATE_VALUES[kind]);
            if (!typo) continue;
            const advice = didYouMean(typo.near) || " Write default, all, none or the names of attributes.";
            const at = rangeOfValue(statement);
            report({ at, message: `${quote(word)} names no attribute, so it hides nothing.${advice}` });
          }
        }
      }
    }
  },
};
