import { githubReporter } from "./github.js";
import { gitlabReporter } from "./gitlab.js";
import { jsonReporter } from "./json.js";
import { junitReporter } from "./junit.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { textReporter } from "./text.js";

/** A SARIF log describes every rule, doctor's too. They are loaded only here, so that other formats do not pay for them. */
async function loadSarifReporter(options: ReporterOptions): Promise<Reporter> {
  const { sarifReporter } = await import("./sarif.js");
  const { RULES } = await import("../rules/all-rules.js");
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
