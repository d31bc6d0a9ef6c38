// ajv writes out the checks of a subschema wherever it stands, and most directives share one of a few subschemas. So a
// schema is rewritten before it is compiled. It accepts the same documents and finds the same errors, in far less code.

import { groupBy, mapValues } from "../../util/collections.js";
import { LIMITS } from "../../util/limits.js";
import { ref, type Schema } from "../schemas/schema.js";

/** The keywords that only an editor reads. */
const ANNOTATIONS = ["$schema", "title", "description", "default", "examples", "deprecated", "deprecationMessage"];

/** A pattern is worth its own code only in place of this many properties. */
const MIN_GROUP_SIZE = 3;

function withoutAnnotations(schema: Schema): Schema {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !ANNOTATIONS.includes(keyword)));
}

function mapSubschemas(schema: Schema, change: (subschema: Schema, keyword: string) => Schema): Schema {
  const result = { ...schema };
  for (const [keyword, value] of Object.entries(schema)) {
    const changed = (subschema: Schema): Schema => change(subschema, keyword);
    if (["properties", "patternProperties", "definitions"].includes(keyword))
      result[keyword] = mapValues(value as Record<string, Schema>, changed);
    else if (["allOf", "anyOf"].includes(keyword)) result[keyword] = (value as Schema[]).map(changed);
    else if (["items", "then", "else"].includes(keyword)) result[keyword] = changed(value as Schema);
  }
  return result;
}

/**
 * Checks the properties that have equal subschemas by one pattern, such as ^(?:MaxJobs|MaxClients|MaxCopies)$. Their
 * names stay in `properties`, where a message about an unknown key looks for the nearest one.
 */
function withGroupedProperties(schema: Schema): Schema {
  const properties = { ...schema.properties };
  const plainNames = Object.keys(properties).filter((name) => /^[\w-]+$/.test(name));
  const groups = groupBy(plainNames, (name) => JSON.stringify(properties[name]));
  const patternProperties: Record<string, Schema> = {};
  for (const [subschema, names] of groups) {
    if (names.length < MIN_GROUP_SIZE || subschema === "{}") continue;
    patternProperties[`^(?:${names.join("|")})$`] = JSON.parse(subschema);
    for (const name of names) properties[name] = {};
  }
  if (Object.keys(patternProperties).length === 0) return schema;
  // In a subschema that reports no error itself, the patterns are not copied into the code a second time.
  const others = (schema.allOf ?? []) as Schema[];
  return { ...schema, properties, allOf: [...others, { patternProperties }] };
}

/** Removes the annotations, groups the properties and limits the errors of each array, at every depth. */
function checksOf(schema: Schema): Schema {
  const checks = mapSubschemas(withoutAnnotations(schema), checksOf);
  if (checks.items) checks.items = { ...checks.items, maxErrors: LIMITS.schemaErrors };
  return withGroupedProperties(checks);
}

function subschemaCounts(schema: Schema): Map<string, number> {
  const counts = new Map<string, number>();
  const count = (subschema: Schema): Schema => {
    const key = keyOf(subschema);
    const earlier = counts.get(key) ?? 0;
    counts.set(key, earlier + 1);
    // The parts of a repeated subschema are compiled only with its first copy.
    return earlier === 0 ? mapSubschemas(subschema, count) : subschema;
  };
  mapSubschemas(schema, count);
  return counts;
}

/** The checks of a subschema, without the limit on errors that goes with its place. */
function keyOf({ maxErrors, ...checks }: Schema): string {
  return JSON.stringify(checks);
}

/**
 * Makes a definition of each subschema that stands in several places, which ajv then compiles once. The subschemas of
 * patterns and those with properties become definitions too, since ajv's code repeats the whole path to a subschema.
 */
function withSharedDefinitions(schema: Schema): Schema {
  const counts = subschemaCounts(schema);
  const keys = [...counts.keys()];
  const shared: Record<string, Schema> = {};
  const share = (subschema: Schema, keyword: string): Schema => {
    const key = keyOf(subschema);
    const rewritten = mapSubschemas(subschema, share);
    // maxErrors has to stay in the loop over the items, where the errors add up.
    const { maxErrors, ...checks } = rewritten;
    const hasOwnCode = Object.keys(checks).some((name) => name !== "$ref");
    const hasLongPaths = keyword === "patternProperties" || "properties" in checks || "patternProperties" in checks;
    const isWorthSharing = keyword !== "definitions" && (counts.get(key) !== 1 || hasLongPaths);
    if (!hasOwnCode || !isWorthSharing) return rewritten;
    const name = String(keys.indexOf(key));
    shared[name] = checks;
    return { ...ref(name), maxErrors };
  };
  // ajv's code holds a copy of each schema that has checks of its own. So the one with the definitions has none.
  const { definitions = {}, ...root } = mapSubschemas(schema, share);
  return { allOf: [ref("root")], definitions: { ...(definitions as object), ...shared, root } };
}

export function compactSchema(schema: Schema): Schema {
  return withSharedDefinitions(checksOf(schema));
}
