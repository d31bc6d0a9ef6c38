import { githubReporter } from "../lint/reporters/github.js";
import { gitlabReporter } from "../lint/reporters/gitlab.js";
import { jsonReporter } from "../lint/reporters/json.js";
import { junitReporter } from "../lint/reporters/junit.js";
import type { Reporter, ReporterOptions } from "../lint/reporters/reporter.js";
import { textReporter } from "../lint/reporters/text.js";
import { repositoryPath } from "./io/paths.js";
import { displayName, STDIN } from "./io/read-file.js";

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
} as const satisfies Record<ReportFormat, (options: ReporterOptions) => Reporter | Promise<Reporter>>;

export type ReportFormat = "text" | "json" | "sarif" | "github" | "gitlab" | "junit";

/** The formats that a CI service reads. */
const CI_FORMATS: readonly ReportFormat[] = ["github", "gitlab", "sarif"];

/**
 * Wraps a reporter so that its paths start at the top of the repository. A CI service needs that to place a finding,
 * whatever folder the job runs in.
 */
function withRepositoryPaths(reporter: Reporter): Reporter {
  const toRepositoryPath = (path: string): string => (path === displayName(STDIN) ? path : repositoryPath(path));
  return {
    start: () => reporter.start(),
    file: (report) => {
      const originalPaths = new Map(
        report.diagnostics.flatMap(({ file }) => (file ? [[toRepositoryPath(file), file] as const] : [])),
      );
      return reporter.file({
        ...report,
        file: toRepositoryPath(report.file),
        diagnostics: report.diagnostics.map((one) => (one.file ? { ...one, file: toRepositoryPath(one.file) } : one)),
        lineText: (line, file) => report.lineText(line, file && originalPaths.get(file)),
      });
    },
    end: (failures, more) =>
      reporter.end(
        failures.map((one) => ({ ...one, file: toRepositoryPath(one.file) })),
        more,
      ),
  };
}

/** Wraps a reporter so that it spells paths as the readers of its format need them. */
export function withPathsFor(format: ReportFormat, reporter: Reporter): Reporter {
  return CI_FORMATS.includes(format) ? withRepositoryPaths(reporter) : reporter;
}
