import { SEVERITIES } from "../../lint/diagnostic.js";
import { RULES } from "../../lint/rules.js";
import { arrayOf, HEADER, KIND, object, RELEASE, ref, root, type Schema } from "./schema.js";

export function cupsconfrcSchema(): Schema {
  const globs = (description: string): Schema =>
    arrayOf(
      { type: "string", minLength: 1 },
      `${description} They are relative to this file, and one with no slash matches at any depth.`,
    );
  const rules = RULES.map(({ name, summary, severity }): [string, Schema] => [
    name,
    { enum: [...SEVERITIES, "off"], default: severity, description: summary },
  ]);
  const shared = {
    cups: RELEASE,
    kind: KIND,
    template: { type: "boolean", description: "Pass over placeholders and control lines." },
    rules: ref("rules"),
  };
  const override = object({ files: globs("Globs for the files that this applies to."), ...shared }, ["files"]);
  return root("Settings for cupsconf", {
    ...object({
      ...HEADER,
      ...shared,
      ignore: globs("Globs for files to leave out."),
      overrides: arrayOf(override, "Settings for some files. A later entry wins."),
    }),
    definitions: { rules: object(Object.fromEntries(rules), [], "A severity for each rule, or off.") },
  });
}
