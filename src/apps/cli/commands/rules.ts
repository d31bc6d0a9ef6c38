import type { Command } from "commander";
import { RULES } from "../../../diagnose/all-rules.js";
import type { Rule } from "../../../lint/engine/rule.js";
import { RULE_NAMES } from "../../../lint/rule-name.js";
import { exampleLines } from "../../../lint/rules/examples.js";
import { outputLines } from "../../../node/io/terminal.js";
import { findingOfExample } from "../../../node/rule-example.js";
import { badOption } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { wrapText } from "../../../util/layout.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { choiceOption, parseReleaseFlag } from "../flags.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish } from "../usage.js";

const TEXT_WIDTH = 95;

async function explainRule(rule: Rule): Promise<string[]> {
  const { name, severity, summary, details } = rule;
  const { cups, kind = "cupsd.conf" } = rule.example;
  return [
    `${name} (${severity})`,
    "",
    ...wrapText(`${summary} ${details}`, TEXT_WIDTH),
    "",
    `For example, in ${rule.group === "deployment" ? "a Dockerfile" : kind}${cups ? ` of CUPS ${cups}` : ""}:`,
    "",
    ...exampleLines(rule).map((line) => `    ${line}`),
    "",
    ...wrapText((await findingOfExample(rule))?.message ?? "", TEXT_WIDTH).map((line) => `  ${line}`),
  ];
}

async function rulesCommand(name: string | undefined, format: "text" | "json"): Promise<number> {
  const rule = RULES.find((one) => one.name === name);
  if (name !== undefined && !rule)
    throw badOption(`There is no rule ${quote(name)}.${didYouMean(closestMatch(name, RULE_NAMES))}`);
  if (format === "json") {
    const chosen = rule ? [rule] : RULES;
    const rules = chosen.map(({ name, severity, summary, details }) => ({ name, severity, summary, details }));
    outputJson({ rules });
    return 0;
  }
  const width = Math.max(...RULE_NAMES.map((one) => one.length));
  outputLines(
    rule
      ? await explainRule(rule)
      : RULES.map((one) => `${one.name.padEnd(width)}  ${one.severity.padEnd(7)}  ${one.summary}`),
  );
  return 0;
}

export function defineRules(command: Command, finish: Finish): void {
  describeUsage(command, "list the rules, or explain one", "", "misread-value")
    .argument("[rule]")
    .option("--cups <release>", "has no effect: every release has the same rules", parseReleaseFlag)
    .addOption(choiceOption("--format <format>", "how to print", ["text", "json"]));
  command.action(async (rule, { format }) => finish(await rulesCommand(rule, format)));
}
