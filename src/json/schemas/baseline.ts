import { SEVERITIES } from "../../lint/diagnostic.js";
import { FORMAT_VERSION } from "../config-json.js";
import { arrayOf, object, root, type Schema, text } from "./schema.js";

export function baselineSchema(): Schema {
  const finding = object(
    {
      file: text("Relative to the folder of the baseline."),
      rule: text("The rule's name."),
      severity: { enum: SEVERITIES, description: "A finding that grows graver is a new one." },
      fingerprint: text("A digest of the line's words."),
      count: { type: "integer", minimum: 1, description: "How many such findings are known." },
    },
    ["file", "rule", "severity", "fingerprint", "count"],
  );
  const properties = { formatVersion: { const: FORMAT_VERSION }, findings: arrayOf(finding) };
  return root("The known findings of cupsconf lint", object(properties, ["formatVersion", "findings"]));
}
