import * as machineRules from "../../diagnose/checks/machine-rules.js";
import type { Rule } from "../engine/rule.js";
import { unmetValue } from "./lines/unmet-value.js";
import { FILE_RULES, inOrder } from "./rules-in-order.js";

export const MACHINE_RULES: readonly Rule[] = inOrder(machineRules);

/** One for each name. */
export const RULES: readonly Rule[] = [...FILE_RULES, ...MACHINE_RULES].filter((rule) => rule !== unmetValue);
