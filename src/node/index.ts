// Linting, editing and examining files on this computer.

export { Baseline } from "./baseline.js";
export { examine } from "./doctor.js";
export { checkFile, type LintFilesOptions, releasesIn, reportOf, untriedAdvice } from "./lint-files.js";
export { type Reviewed, review } from "./review.js";
export { type RunFlags, runEdits } from "./run-edits.js";
