import type { Diagnostic } from "../diagnostic.js";
import type { Rule } from "../engine/rule.js";
import { isMachineRule } from "../rule-name.js";
import { FILE_RULES } from "../rules/file-rules.js";

const RULES_BY_NAME = new Map<string, Rule>(FILE_RULES.map((rule) => [rule.name, rule]));

/** Undefined for one of doctor's checks, which lint does not load. */
export function ruleOf({ rule }: Diagnostic): Rule | undefined {
  return RULES_BY_NAME.get(rule);
}

export function opensAdministration(diagnostic: Diagnostic): boolean {
  return diagnostic.severity !== "info" && ruleOf(diagnostic)?.opensAdministration === true;
}

export function opensServer(diagnostic: Diagnostic): boolean {
  return diagnostic.severity !== "info" && ruleOf(diagnostic)?.opensServer === true;
}

/** True for a note on hardening or tidiness, which reports show only on request. */
export function isRoutine(diagnostic: Diagnostic): boolean {
  const { rule, severity, fatal } = diagnostic;
  return severity === "info" && !fatal && !isMachineRule(rule) && !ruleOf(diagnostic)?.opensServer;
}

/** The order of the text report. `laterFatal` is for a file's fatal findings after the first few. */
export const PRIORITY = { fatal: 0, urgent: 1, exposure: 2, laterFatal: 3, error: 4, warning: 5, info: 6 } as const;

export function priorityOf(diagnostic: Diagnostic): number {
  if (diagnostic.fatal) return PRIORITY.fatal;
  // Whoever runs doctor is looking for what keeps the machine from working.
  const breaksMachine = diagnostic.severity !== "info" && isMachineRule(diagnostic.rule);
  if (opensAdministration(diagnostic) || breaksMachine) return PRIORITY.urgent;
  return opensServer(diagnostic) ? PRIORITY.exposure : PRIORITY[diagnostic.severity];
}
