import type { ValidateFunction } from "ajv";
import { baselineSchema } from "../schemas/baseline.js";
import { compile } from "./compile.js";

export const validateBaseline: ValidateFunction = compile(baselineSchema());
