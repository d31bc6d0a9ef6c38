import type { ValidateFunction } from "ajv";
import { configSchema } from "../schemas/config.js";
import { compile } from "./compile.js";

export const validateConfig: ValidateFunction = compile(configSchema());
