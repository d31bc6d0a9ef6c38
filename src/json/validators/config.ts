import { configSchema } from "../schemas/config.js";
import { compile, type Validator } from "./compile.js";

export const validateConfig: Validator = compile(configSchema(false));
