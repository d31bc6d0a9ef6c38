// The only code that touches this computer.

export { type ChangedConfig, changedConfigs, type Version } from "./find/changed-configs.js";
export { discover, NothingFound } from "./find/discover.js";
export { fragmentsAt } from "./find/fragments.js";
export { holderIn, readWhole } from "./find/holders.js";
export { type Installed, wasRemoved } from "./find/installed-build.js";
export { RC_NAME } from "./find/rc-file.js";
export type { CommonFlags, FileOptions, FileSetup } from "./find/settings.js";
export { cupsFilesBeside, FILE_SHAPE, INSTALLED, Settings } from "./find/settings.js";
export { readForComparison, readForHeavyWork } from "./memory.js";
export {
  inRealFolder,
  isInSameFolder,
  nameInUri,
  pathOfUri,
  repositoryPath,
  shortPath,
  withForwardSlashes,
} from "./paths.js";
export { asFilePath, displayName, isFile, readBytes, readConfig, readLocated, STDIN } from "./read-file.js";
export { readLog } from "./read-log.js";
export { GivenRoot, openArchiveIfAny } from "./roots/given-root.js";
export { installationOf } from "./roots/this-computer.js";
export { loadBundle, loaded, PACKAGE_ROOT, replaceRejectedCaches } from "./start/bundles.js";
export { emptyPage, schemaUrl, VERSION } from "./start/package.js";
export { about, attempt } from "./system.js";
export {
  output,
  outputConfig,
  outputIsTerminal,
  outputLines,
  Progress,
  tell,
  terminalWidth,
  useColor,
} from "./terminal.js";
export { type Changed, type ChangeRequest, changeFiles, type FileChange } from "./write/change-files.js";
export { copySchema, schemaCopyName, writeJsonFile } from "./write/own-file.js";
export { unifiedDiff } from "./write/unified-diff.js";
