import type { Rule } from "../lint/engine/rule.js";
import { FILE_RULES } from "../lint/rules/file-rules.js";
import { unmetValue } from "../lint/rules/lines/unmet-value.js";
import { MACHINE_RULES } from "./checks/machine-rules.js";

/** Every rule that the docs describe, doctor's included. unmetValue is left out, as it shares unmetExpectation's name. */
export const RULES: readonly Rule[] = [...FILE_RULES, ...MACHINE_RULES].filter((rule) => rule !== unmetValue);
