import type { Diagnostic } from "./diagnostic.js";
import { SEVERITIES } from "./diagnostic.js";
import type { Rule } from "./rule.js";
import { RULES } from "./rules.js";

const RULES_BY_NAME = new Map<string, Rule>(RULES.map((rule) => [rule.name, rule]));

export function opensAdministration({ rule, severity }: Diagnostic): boolean {
  return severity !== "info" && (rule === "open-administration" || rule === "unauthenticated-name");
}

export function opensServer({ rule, severity }: Diagnostic): boolean {
  return severity !== "info" && RULES_BY_NAME.get(rule)?.opensServer === true;
}

/** A note on hardening or tidiness, which reports show only on request. */
export function isRoutine({ rule, severity, fatal }: Diagnostic): boolean {
  const { group, opensServer } = RULES_BY_NAME.get(rule) ?? {};
  return severity === "info" && !fatal && group !== "machine" && !opensServer;
}

/** Lower for what is to be read first. */
export function gravityOf(diagnostic: Diagnostic): number {
  if (diagnostic.fatal) return 0;
  // On a machine, what keeps it from working is what its owner came for.
  const isBreakage = diagnostic.severity !== "info" && RULES_BY_NAME.get(diagnostic.rule)?.group === "machine";
  if (opensAdministration(diagnostic) || isBreakage) return 1;
  return opensServer(diagnostic) ? 2 : 3 + SEVERITIES.indexOf(diagnostic.severity);
}
