import { RULES } from "../../src/diagnose/all-rules.js";

// The lint engine and the schemas need the names of doctor's checks, and may not import them. So they get copies.

export const ruleSummaries = () => RULES.map(({ name, severity, summary }) => ({ name, severity, summary }));

const nameLines = (rules) => rules.map(({ name }) => `  "${name}",`).join("\n");

export const ruleNamesSource =
  () => `// Written by \`npm run generate\` from FILE_RULES and MACHINE_RULES, as is rule-summaries.json. Change those lists.

const FILE_RULE_NAMES = [
${nameLines(RULES.filter(({ group }) => group !== "machine"))}
] as const;

const MACHINE_RULE_NAMES = [
${nameLines(RULES.filter(({ group }) => group === "machine"))}
] as const;

/** The name of a built-in rule. A later release may add more. */
export type RuleName = (typeof FILE_RULE_NAMES)[number] | (typeof MACHINE_RULE_NAMES)[number];

/** The names that settings and suppression comments accept. */
export const RULE_NAMES: readonly string[] = [...FILE_RULE_NAMES, ...MACHINE_RULE_NAMES];

/** True for a rule that only doctor runs. */
export function isMachineRule(name: string): boolean {
  return MACHINE_RULE_NAMES.some((known) => known === name);
}
`;
