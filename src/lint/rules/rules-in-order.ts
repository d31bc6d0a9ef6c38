import type { Rule } from "../engine/rule.js";
import { RULE_NAMES } from "../rule-name.js";
import * as fileRules from "./file-rules.js";

/** Findings at one place come in the order of their rules' names. */
export function inOrder(rules: Readonly<Record<string, Rule>>): Rule[] {
  const place = ({ name }: Rule): number => RULE_NAMES.indexOf(name);
  const accessLast = ({ group }: Rule): number => Number(group === "access");
  return Object.values(rules).sort((a, b) => place(a) - place(b) || accessLast(a) - accessLast(b));
}

export const FILE_RULES: readonly Rule[] = inOrder(fileRules);
