import type { Rule } from "../../engine/rule.js";

export const unusedSuppression: Rule = {
  name: "unused-suppression",
  severity: "warning",
  group: "lines",
  summary: "A cupsconf-disable comment suppresses nothing, or names no known rule.",
  details:
    "An outdated suppression would hide the next real finding on its line. One for a rule that is switched off is left alone.",
  example: { text: "# cupsconf-disable-next-line misread-value\nMaxJobs 500" },
};
