import { Ajv, type ValidateFunction } from "ajv";
import { obtain } from "../text/collections.js";
import type { Schema } from "./schemas/schema.js";

const validators = new Map<() => Schema, ValidateFunction>();

/** The schemas are our own and tested, so ajv need not check them at every start. */
export function validatorFor(schema: () => Schema): ValidateFunction {
  const options = {
    allErrors: true,
    verbose: true,
    strict: false,
    meta: false,
    validateSchema: false,
    code: { optimize: false },
  };
  return obtain(validators, schema, () => new Ajv(options).compile(schema()));
}
