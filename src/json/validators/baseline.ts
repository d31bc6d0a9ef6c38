import { baselineSchema } from "../schemas/baseline.js";
import { compile, type Validator } from "./compile.js";

export const validateBaseline: Validator = compile(baselineSchema());
