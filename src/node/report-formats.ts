import { githubReporter } from "../lint/reporters/github.js";
import { gitlabReporter } from "../lint/reporters/gitlab.js";
import { jsonReporter } from "../lint/reporters/json.js";
import { junitReporter } from "../lint/reporters/junit.js";
import type { Reporter, ReporterOptions } from "../lint/reporters/reporter.js";
import { textReporter } from "../lint/reporters/text.js";

/** A SARIF log describes every rule, doctor's too. They are loaded only here, so that other formats do not pay for them. */
async function loadSarifReporter(options: ReporterOptions): Promise<Reporter> {
  const { sarifReporter } = await import("../lint/reporters/sarif.js");
  const { RULES } = await import("../diagnose/all-rules.js");
  return sarifReporter(options, RULES);
}

/** The reporter for each value of --format. */
export const REPORTERS = {
  text: textReporter,
  json: jsonReporter,
  sarif: loadSarifReporter,
  github: githubReporter,
  gitlab: gitlabReporter,
  junit: junitReporter,
} as const satisfies Record<string, (options: ReporterOptions) => Reporter | Promise<Reporter>>;
