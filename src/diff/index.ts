// What differs in meaning between two servers.

export {
  compareModels,
  type Diff,
  type DiffReport,
  describeClearPasswords,
  diff,
  isSameMeaning,
  serversOf,
  settingChanges,
} from "./diff.js";
export { mapPair, type Pair } from "./pair.js";
export { type AccessChange, isWidening } from "./requests/access-change.js";
export { describeActions, describeClients, describeOutcome, describeSetting } from "./requests/change-text.js";
export { changeOfMeaning, describeAccess } from "./same-meaning.js";
export type { BlockChange } from "./settings/block-changes.js";
export { privilegeChanges } from "./settings/privileges.js";
export { ANNOUNCED_PORT, type SettingChange } from "./settings/setting-changes.js";
export type { TaskChange } from "./tasks/task-changes.js";
