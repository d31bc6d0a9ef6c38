import { Ajv, type ValidateFunction } from "ajv";
import type { Schema } from "../schemas/schema.js";

/**
 * The build puts ajv's generated code in place of each module that calls this. So no user waits for the compiler,
 * and the library needs no eval.
 */
export function compile(schema: Schema): ValidateFunction {
  return new Ajv({ allErrors: true, verbose: true, strict: false }).compile(schema);
}
