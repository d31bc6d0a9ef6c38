import { outputLines } from "../../host/terminal.js";
import { exampleLines, lintExample } from "../../lint/examples.js";
import type { Rule } from "../../lint/rule.js";
import { RULE_NAMES, RULES } from "../../lint/rules.js";
import { CupsconfError } from "../../text/error.js";
import { didYouMean, nearest, quote } from "../../text/words.js";

function wrapped(text: string, indent = ""): string[] {
  return (text.match(/\S.{0,94}(?=\s|$)|\S+/g) ?? []).map((line) => indent + line);
}

function explainRule(rule: Rule): string[] {
  const { name, severity, summary, details } = rule;
  const { cups, kind = "cupsd.conf" } = rule.example;
  return [
    `${name} (${severity})`,
    "",
    ...wrapped(`${summary} ${details}`),
    "",
    `For example, in ${kind}${cups ? ` of CUPS ${cups}` : ""}:`,
    "",
    ...exampleLines(rule).map((line) => `    ${line}`),
    "",
    ...wrapped(lintExample(rule)?.message ?? "", "  "),
  ];
}

export function rulesCommand(name: string | undefined): number {
  const rule = RULES.find((one) => one.name === name);
  if (name !== undefined && !rule)
    throw new CupsconfError(
      "invalid-option",
      `There is no rule ${quote(name)}.${didYouMean(nearest(name, RULE_NAMES))}`,
    );
  const width = Math.max(...RULE_NAMES.map((one) => one.length));
  outputLines(
    rule
      ? explainRule(rule)
      : RULES.map((one) => `${one.name.padEnd(width)}  ${one.severity.padEnd(7)}  ${one.summary}`),
  );
  return 0;
}
