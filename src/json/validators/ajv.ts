import { _, Ajv, type CodeKeywordDefinition, type CodeOptions, Name } from "ajv";

/** The variables in which ajv's generated code keeps the errors so far, and their number. */
const ERROR_LIST = new Name("vErrors");
const ERROR_COUNT = new Name("errors");

/**
 * `{ "maxErrors": 1000 }` ends the validation if there are that many errors by then. ajv copies its list of errors
 * after each $ref that fails, so collecting all those of a huge document would take quadratic time.
 */
const MAX_ERRORS_KEYWORD: CodeKeywordDefinition = {
  keyword: "maxErrors",
  schemaType: "number",
  code({ gen, it, schema }) {
    // Inside anyOf or if, the errors so far may yet be discarded.
    if (it.compositeRule) return;
    gen.if(_`${ERROR_COUNT} >= ${schema}`, () => {
      gen.assign(_`${it.validateName}.errors`, ERROR_LIST);
      gen.return(false);
    });
  },
};

export function createAjv(code: CodeOptions = {}): Ajv {
  return new Ajv({
    allErrors: true,
    // Each error gets its data and its schema, which schema-errors.ts needs for the message.
    verbose: true,
    strict: false,
    keywords: [MAX_ERRORS_KEYWORD],
    // These make the code short.
    messages: false,
    inlineRefs: false,
    loopEnum: 1,
    loopRequired: 1,
    code,
  });
}
