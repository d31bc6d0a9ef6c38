import { cupsconfrcSchema } from "../schemas/cupsconfrc.js";
import { compile, type Validator } from "./compile.js";

export const validateCupsconfrc: Validator = compile(cupsconfrcSchema(false));
