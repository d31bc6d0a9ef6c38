import { treeSchema } from "../schemas/tree.js";
import { compile, type Validator } from "./compile.js";

export const validateTree: Validator = compile(treeSchema());
