export type { FileFailure } from "./lint/reporters/reporter.js";
export { type DoctorResult, doctor } from "./node/doctor.js";
export { type EditFileOptions, type EditFileResult, editFile } from "./node/edit-file.js";
export { type FormatReportOptions, formatReport } from "./node/format-report.js";
export type { FileOptions } from "./node/io/find/settings.js";
export type { FixFlags } from "./node/lint-file.js";
export { type LintFilesOptions, type LintFilesResult, lintFiles } from "./node/lint-files.js";
export type { ReportFormat } from "./node/report-formats.js";
