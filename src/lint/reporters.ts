import { githubReporter } from "./reporters/github.js";
import { gitlabReporter } from "./reporters/gitlab.js";
import { jsonReporter } from "./reporters/json.js";
import { junitReporter } from "./reporters/junit.js";
import type { Reporter, ReporterOptions } from "./reporters/reporter.js";

import { textReporter } from "./reporters/text.js";

export const REPORTERS = {
  text: textReporter,
  json: jsonReporter,
  // It describes every rule, and so loads those that a lint does not run.
  sarif: async (options: ReporterOptions): Promise<Reporter> =>
    (await import("./reporters/sarif.js")).sarifReporter(options),
  github: githubReporter,
  gitlab: gitlabReporter,
  junit: junitReporter,
} as const satisfies Record<string, (options: ReporterOptions) => Reporter | Promise<Reporter>>;
