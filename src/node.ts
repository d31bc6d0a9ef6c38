export { type DoctorResult, doctor } from "./host/doctor.js";
export { type EditFileOptions, type EditFileResult, editFile } from "./host/edit-file.js";
export { type LintFilesOptions, type LintFilesResult, lintFiles } from "./host/lint-files.js";
