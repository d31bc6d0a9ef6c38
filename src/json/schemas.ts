import { baselineSchema } from "./schemas/baseline.js";
import { configSchema } from "./schemas/config.js";
import { cupsconfrcSchema } from "./schemas/cupsconfrc.js";
import { requestsSchema } from "./schemas/requests.js";
import type { Schema } from "./schemas/schema.js";
import { treeSchema } from "./schemas/tree.js";

/** Each is shipped as schema/NAME.schema.json. */
export const SCHEMAS: Readonly<Record<string, () => Schema>> = {
  config: configSchema,
  tree: treeSchema,
  requests: requestsSchema,
  baseline: baselineSchema,
  cupsconfrc: cupsconfrcSchema,
};
