// ajv spells out each error and each call of a subschema in full, which is half of a validator's code. This puts a
// function call in their place. Code that does not match stays as it is, so a new ajv can only make a validator longer.

/** An error object and the statements that append it. schema-errors.ts reads neither `schemaPath` nor `schema`. */
const ERROR = new RegExp(
  [
    /const err\d+ = \{instancePath(?::(?<path>[^;]*?))?,schemaPath:"[^"]*",keyword:(?<keyword>"\w+")/,
    /,params:(?<params>\{[^;]*?\}),schema:[^;]*?,parentSchema:(?<parent>[^;]*?)/,
    /,data(?::(?<data>[^;]*?))?\};if\(vErrors === null\)\{vErrors = \[err\d+\];\}else \{vErrors\.push\(err\d+\);\}/,
  ]
    .map((part) => part.source)
    .join(""),
  "g",
);

/** The context of a call besides the path. Only options that are off, such as `coerceTypes`, would read it. */
const CALL_CONTEXT = /,parentData(?::\w+)?,parentDataProperty(?::[\w"$-]+)?,rootData\}/g;
const CONTEXT_PARAMETERS = /, parentData, parentDataProperty, rootData=data\}/g;

const JOIN_ERRORS = /vErrors === null \? (\w+)\.errors : vErrors\.concat\(\1\.errors\)/g;
const ESCAPE_KEY = /(\w+)\.replace\(\/~\/g, "~0"\)\.replace\(\/\\\/\/g, "~1"\)/g;

const HELPERS = `
function addError(errors, instancePath, keyword, parentSchema, data, params = {}) {
  const list = errors ?? [];
  list.push({ instancePath, keyword, params, parentSchema, data });
  return list;
}
function joinErrors(errors, validate) {
  return errors === null ? validate.errors : errors.concat(validate.errors);
}
function escapeKey(key) {
  return key.replace(/~/g, "~0").replace(/\\//g, "~1");
}`;

function addErrorCall(...match) {
  const { path = "instancePath", keyword, params, parent, data = "data" } = match.at(-1);
  // schema-errors.ts reads `params` only for an unknown or a missing key. All else there repeats the schema.
  const namesKey = /additionalProperty|missingProperty/.test(params);
  const args = [path, keyword, parent, data, ...(namesKey ? [params] : [])];
  return `vErrors = addError(vErrors, ${args.join(", ")});`;
}

export function shortenValidator(source) {
  const code = source
    .replace(ERROR, addErrorCall)
    .replace(JOIN_ERRORS, "joinErrors(vErrors, $1)")
    .replace(ESCAPE_KEY, "escapeKey($1)");
  const withoutContext = code.replace(CALL_CONTEXT, "}").replace(CONTEXT_PARAMETERS, "}");
  return (/parentData|rootData/.test(withoutContext) ? code : withoutContext) + HELPERS;
}
