import type { ValidateFunction } from "ajv";
import { treeSchema } from "../schemas/tree.js";
import { compile } from "./compile.js";

export const validateTree: ValidateFunction = compile(treeSchema());
