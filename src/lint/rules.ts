import { FILE_RULES } from "./file-rules.js";
import { MACHINE_RULES } from "./machine-rules.js";
import type { Rule } from "./rule.js";

export const RULES: readonly Rule[] = [...FILE_RULES, ...MACHINE_RULES];
