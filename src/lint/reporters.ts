import { githubReporter } from "./reporters/github.js";
import { gitlabReporter } from "./reporters/gitlab.js";
import { jsonReporter } from "./reporters/json.js";
import { junitReporter } from "./reporters/junit.js";
import type { Reporter, ReporterOptions } from "./reporters/reporter.js";
import { sarifReporter } from "./reporters/sarif.js";
import { textReporter } from "./reporters/text.js";

export const REPORTERS = {
  text: textReporter,
  json: jsonReporter,
  sarif: sarifReporter,
  github: githubReporter,
  gitlab: gitlabReporter,
  junit: junitReporter,
} as const satisfies Record<string, (options: ReporterOptions) => Reporter>;
