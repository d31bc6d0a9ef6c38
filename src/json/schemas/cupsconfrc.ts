import { expectableDirectives, holdsList, isNumeric } from "../../access/matrix/expect/expected-values.js";
import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import { TASK_NAMES } from "../../config/catalog/operations/supported-operations.js";
import { ADMINISTRATIVE_TASKS, TASKS } from "../../config/catalog/operations/tasks.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { STANDARDS } from "../../config/catalog/standards/standards.js";
import { SEVERITIES } from "../../lint/diagnostic.js";
import { CUSTOM_RULE_NAME } from "../../lint/engine/rule.js";
import RULE_SUMMARIES from "../../lint/rule-summaries.json" with { type: "json" };
import { mapValues } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { valueSchema } from "./config.js";
import { arrayOf, HEADER, KIND, object, RELEASE, ref, root, type Schema, text } from "./schema.js";

const REASON = text("Why, for the finding.");

function expectedValueSchema(definition: Definition): Schema {
  const whole = valueSchema(definition);
  const item = (whole.items as Schema | undefined) ?? whole;
  const value = holdsList(definition) ? { anyOf: [item, arrayOf(item)] } : item;
  const range: Record<string, Schema> = isNumeric(definition) ? { min: item, max: item } : {};
  const keys = { value, oneOf: arrayOf(item), noneOf: arrayOf(item), ...range, reason: REASON };
  const clauses = object(mapValues(keys, (schema) => ({ anyOf: [schema, { type: "null" }] })));
  return { description: definition.doc, anyOf: [value, clauses, { type: "null" }] };
}

interface RuleSummary {
  name: string;
  severity: string;
  summary: string;
}

/**
 * The schema of .cupsconfrc.json. `withValues` adds the values of the directives under `expect`, for an editor to
 * complete. The command's validator goes without them, since reading a value as cupsd does gives better errors.
 */
export function cupsconfrcSchema(withValues = true, summaries: readonly RuleSummary[] = RULE_SUMMARIES): Schema {
  const globs = (description: string): Schema =>
    arrayOf(
      { type: "string", minLength: 1 },
      `${description} They are relative to this file, and one with no slash matches at any depth.`,
    );
  const rules = summaries.map(({ name, summary, severity }): [string, Schema] => [
    name,
    { enum: [...SEVERITIES, "off"], default: severity, description: summary },
  ]);
  const customRule = { enum: [...SEVERITIES, "off"], description: "A rule that a program passes in customRules." };
  const networks = (description: string): Schema =>
    arrayOf(
      { ...text("An address, a network, @LOCAL, @IF(name) or all."), examples: ["192.0.2.0/24", "@LOCAL", "all"] },
      description,
    );
  const clauses = {
    from: networks("The task works with CUPS's own client from every one of these addresses."),
    onlyFrom: networks("No other network client can do it at all, by any path, operation, web form or claimed name."),
    password: { type: "boolean", description: "With true, no network client can do it without a password." },
    users: arrayOf(
      { ...text("A user, @GROUP or @SYSTEM."), examples: ["@SYSTEM", "@staff"] },
      "From the network only they can, with their password. With from, each of them can.",
    ),
    reason: REASON,
  };
  // null removes a key that an extended file has set.
  const orNull = (schema: Schema): Schema => ({ ...schema, type: [schema.type, "null"] });
  const expectation = orNull(object(mapValues(clauses, orNull)));
  const administer = `Who can do ${joinList(ADMINISTRATIVE_TASKS)}. A task's own keys win.`;
  const tasks: [string, Schema][] = [
    ...TASK_NAMES.map((task): [string, Schema] => [
      task,
      { ...expectation, description: `Who can ${TASKS[task].phrase}.` },
    ]),
    ["administer", { ...expectation, description: administer }],
  ];
  const directives = expectableDirectives().map((name): [string, Schema] => [
    name,
    withValues ? expectedValueSchema(findDirective(name, findRelease()) as Definition) : {},
  ]);
  const extended = { type: "string", minLength: 1, examples: Object.keys(STANDARDS) };
  const shared = {
    extends: {
      ...extended,
      type: ["string", "array"],
      items: extended,
      description:
        "Settings to start from: a built-in standard, a path, or a path in an installed package. A later one wins.",
    },
    cups: RELEASE,
    kind: KIND,
    template: { type: "boolean", description: "Skip placeholders and control lines." },
    fragment: { type: "boolean", description: "The file is a piece for merge, and no whole server." },
    rules: ref("rules"),
    expect: ref("expect"),
  };
  const override = object({ files: globs("Globs for the files that this applies to."), ...shared }, ["files"]);
  return root("Settings for cupsconf", {
    ...object({
      ...HEADER,
      ...shared,
      ignore: globs("Globs for files to leave out."),
      overrides: arrayOf(override, "Settings for some files. A later entry wins."),
    }),
    definitions: {
      rules: {
        ...object(Object.fromEntries(rules), [], "A severity for each rule, or off."),
        patternProperties: { [CUSTOM_RULE_NAME.source]: customRule },
      },
      expect: object(
        Object.fromEntries([...tasks, ...directives]),
        [],
        "The access that you intend, by task, and the values that must take effect. lint proves it, and an edit that breaks it is refused.",
      ),
    },
  });
}
