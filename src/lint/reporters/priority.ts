import { type Diagnostic, SEVERITIES } from "../diagnostic.js";
import type { Rule } from "../engine/rule.js";
import { isMachineRule } from "../rule-name.js";
import { FILE_RULES } from "../rules/rules-in-order.js";

const RULES_BY_NAME = new Map<string, Rule>(FILE_RULES.map((rule) => [rule.name, rule]));

/** Undefined for a rule about the machine. */
export function ruleOf({ rule }: Diagnostic): Rule | undefined {
  return RULES_BY_NAME.get(rule);
}

export function opensAdministration(diagnostic: Diagnostic): boolean {
  return diagnostic.severity !== "info" && ruleOf(diagnostic)?.opensAdministration === true;
}

export function opensServer(diagnostic: Diagnostic): boolean {
  return diagnostic.severity !== "info" && ruleOf(diagnostic)?.opensServer === true;
}

/** A note on hardening or tidiness, which reports show only on request. */
export function isRoutine(diagnostic: Diagnostic): boolean {
  const { rule, severity, fatal } = diagnostic;
  return severity === "info" && !fatal && !isMachineRule(rule) && !ruleOf(diagnostic)?.opensServer;
}

/** Lower for what is to be read first. */
export function priorityOf(diagnostic: Diagnostic): number {
  if (diagnostic.fatal) return 0;
  // On a machine, what keeps it from working is what its owner came for.
  const isBreakage = diagnostic.severity !== "info" && isMachineRule(diagnostic.rule);
  if (opensAdministration(diagnostic) || isBreakage) return 1;
  return opensServer(diagnostic) ? 2 : 3 + SEVERITIES.indexOf(diagnostic.severity);
}
