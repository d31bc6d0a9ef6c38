import { requestsSchema } from "../schemas/requests.js";
import { compile, type Validator } from "./compile.js";

export const validateRequests: Validator = compile(requestsSchema());
