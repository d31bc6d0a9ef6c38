import { MACHINE_RULES } from "../../diagnose/checks/machine-rules.js";
import type { Rule } from "../engine/rule.js";
import { unmetValue } from "./lines/unmet-value.js";
import { FILE_RULES } from "./rules-in-order.js";

/** Every rule that the docs describe, doctor's included. unmetValue is left out, as it shares unmetExpectation's name. */
export const RULES: readonly Rule[] = [...FILE_RULES, ...MACHINE_RULES].filter((rule) => rule !== unmetValue);
