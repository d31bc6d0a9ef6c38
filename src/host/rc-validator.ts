import type { ValidateFunction } from "ajv";
import { cupsconfrcSchema } from "../json/schemas/cupsconfrc.js";
import { validatorFor } from "../json/validator.js";

/** The build puts ajv's compiled code in place of this module, since compiling would double the time of a lint. */
export const validate: ValidateFunction = validatorFor(cupsconfrcSchema);
