import { lint } from "../../lint/lint.js";
import type { Rule } from "../../lint/rule.js";
import { RULE_NAMES, RULES } from "../../lint/rules.js";
import { CupsconfError } from "../../text/error.js";
import { didYouMean, nearest, quote } from "../../text/words.js";
import { outputLines } from "../terminal.js";

function wrapped(text: string, indent = ""): string[] {
  return (text.match(/\S.{0,94}(?=\s|$)|\S+/g) ?? []).map((line) => indent + line);
}

function explainRule({ name, severity, summary, details, example }: Rule): string[] {
  const { text, cups, kind = "cupsd.conf" } = example;
  const readInclude = (path: string): { name: string; source: string } => ({ name: path, source: text });
  const whole = kind === "cupsd.conf" && !/^(?:Listen|Port|<!)/m.test(text) ? `Listen localhost:631\n${text}` : text;
  const finding = lint(whole, { cups, kind, fileName: kind, readInclude }).diagnostics.find(
    ({ rule }) => rule === name,
  );
  const lines = text.split("\n").map((line) => `    ${line.length > 90 ? `${line.slice(0, 89)}…` : line}`);
  return [
    `${name} (${severity})`,
    "",
    ...wrapped(`${summary} ${details}`),
    "",
    `For example, in ${kind}${cups ? ` of CUPS ${cups}` : ""}:`,
    "",
    ...lines,
    "",
    ...wrapped(finding?.message ?? "", "  "),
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
