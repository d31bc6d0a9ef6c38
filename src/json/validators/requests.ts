import type { ValidateFunction } from "ajv";
import { requestsSchema } from "../schemas/requests.js";
import { compile } from "./compile.js";

export const validateRequests: ValidateFunction = compile(requestsSchema());
