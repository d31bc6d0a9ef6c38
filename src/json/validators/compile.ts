// Each of baseline.ts, config.ts and their like compiles one schema with ajv, and is a module of its own so that it can
// be loaded alone. For example, validateConfig(json) says whether a document has the shape of the settings form.

import type { ValidateFunction } from "ajv";
import type { Schema } from "../schemas/schema.js";
import { createAjv } from "./ajv.js";
import { compactSchema } from "./compact-schema.js";

/** A validator collects the errors of a document in `errors`, and stops early only at LIMITS.schemaErrors. */
export type Validator = ValidateFunction;

/**
 * The build puts ajv's generated code in place of each module that calls this. So no user waits for the compiler,
 * and the library needs no eval.
 */
export function compile(schema: Schema): Validator {
  return createAjv().compile(compactSchema(schema));
}
