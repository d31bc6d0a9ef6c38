import type { ErrorObject } from "ajv";
import { joinList } from "../util/english.js";
import type { JsonIssue } from "../util/error.js";
import { quote, truncate } from "../util/escape.js";
import { closestMatch, didYouMean } from "../util/typos.js";
import type { Schema } from "./schemas/schema.js";

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "a string",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
  array: "an array",
  object: "an object",
  null: "null",
};

function problemWith({ keyword, params, data, parentSchema }: ErrorObject): string {
  const schema = parentSchema as Schema;
  const expected = schema[keyword];
  const given = (): string => truncate(JSON.stringify(data) ?? "");
  switch (keyword) {
    case "type":
      return `Expected ${joinList(
        ([expected].flat() as string[]).map((type) => TYPE_NAMES[type] ?? type),
        "or",
      )}, not ${given()}.`;
    case "enum": {
      const allowed = (expected as unknown[]).map(String);
      return `Expected ${joinList(allowed, "or", 12)}, not ${given()}.${didYouMean(typeof data === "string" ? closestMatch(data, allowed) : undefined)}`;
    }
    case "const":
      return `Expected ${JSON.stringify(expected)}, not ${given()}.`;
    case "required":
      return `${quote(params.missingProperty)} is missing.`;
    case "additionalProperties":
      return `There is no such key here.${didYouMean(closestMatch(params.additionalProperty, Object.keys(schema.properties ?? {})))}`;
    case "pattern":
      return `${schema.patternErrorMessage ?? "The text has the wrong form."} It is ${given()}.`;
    case "minimum":
    case "maximum":
      return `Expected ${keyword === "minimum" ? "at least" : "at most"} ${expected}, not ${given()}.`;
    case "minLength":
      return "The text must not be empty.";
    default:
      return `The value does not meet the schema's ${keyword}.`;
  }
}

export function describeSchemaError(error: ErrorObject): JsonIssue {
  const steps = error.instancePath
    .split("/")
    .slice(1)
    .map((step) => (/^\d+$/.test(step) ? Number(step) : step.replaceAll("~1", "/").replaceAll("~0", "~")));
  // ajv reports an unknown or a missing key at its object.
  const key: string | undefined = error.params.additionalProperty ?? error.params.missingProperty;
  const path = key === undefined ? steps : [...steps, key];
  return { path, message: problemWith(error) };
}
