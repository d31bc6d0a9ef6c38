// The JSON Schemas are built in code, one file for each, with the helpers of schema.ts. `npm run generate` writes them to
// schema/, and a test fails when those files are stale.
//
// For example, config.ts makes a property for each directive of the catalog, so a new directive needs no change here.

import { baselineSchema } from "./baseline.js";
import { configSchema } from "./config.js";
import { cupsconfrcSchema } from "./cupsconfrc.js";
import { requestsSchema } from "./requests.js";
import type { Schema } from "./schema.js";
import { treeSchema } from "./tree.js";

/** The builder of each schema, by name. A schema is shipped as schema/NAME.schema.json. */
export const SCHEMAS: Readonly<Record<string, () => Schema>> = {
  config: configSchema,
  tree: treeSchema,
  requests: requestsSchema,
  baseline: baselineSchema,
  cupsconfrc: cupsconfrcSchema,
};
