import { quoteName } from "../../values/require.js";
import type { ParsedEntry } from "../model.js";

const CLASS_SUCCESSORS: Readonly<Record<string, string>> = {
  Anonymous: "AuthType None",
  User: "Require valid-user",
  System: "Require user @SYSTEM",
};

/** The modern line that replaces a deprecated one. AuthClass Group has none: its AuthGroupName becomes the Require. */
export function modernEquivalent({ definition, value }: ParsedEntry): string | undefined {
  if (definition.renamedTo) return Number(value.value) >= 0 ? `${definition.renamedTo} ${value.value}` : undefined;
  if (definition.name === "AuthClass") return CLASS_SUCCESSORS[String(value.value)];
  return /[#\\]/.test(String(value.value)) ? undefined : `Require group ${quoteName(String(value.value))}`;
}
