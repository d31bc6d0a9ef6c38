// Every other file in this folder compiles one schema with ajv, and is a module of its own so that it can be loaded alone.
// For example, validateConfig.toFirstError(json) says whether a document has the shape of the settings form.

import { Ajv, type ValidateFunction } from "ajv";
import type { Schema } from "../schemas/schema.js";

/** Two validators for one schema: one stops at the first error, and one collects all. */
export interface Validator {
  toFirstError: ValidateFunction;
  toAllErrors: ValidateFunction;
}

/**
 * The build puts ajv's generated code in place of each module that calls this. So no user waits for the compiler,
 * and the library needs no eval.
 */
export function compile(schema: Schema): Validator {
  const validator = (allErrors: boolean): ValidateFunction =>
    new Ajv({ allErrors, verbose: true, strict: false }).compile(schema);
  return { toFirstError: validator(false), toAllErrors: validator(true) };
}
