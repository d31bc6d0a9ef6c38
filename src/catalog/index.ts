// The facts about CUPS: releases, directives, operations, tasks and messages.

export { BLOCKS, PLACE_NAMES } from "./directives/blocks.js";
export type { Definition, DirectiveFacts } from "./directives/definitions.js";
export {
  allDirectives,
  describeReleases,
  directivesAt,
  FACTS,
  findDirective,
  isDroppedSilently,
  isReadAt,
} from "./directives/definitions.js";
export { describeValues, nearestDirective, whyUnavailable } from "./directives/describe.js";
export { FILTER_VARIABLES, LISTENER_VARIABLES } from "./directives/environment.js";
export type { FileKind, Place, ValueKind } from "./directives/facts.js";
export { USUAL_SYSTEM_GROUPS } from "./directives/files.js";
export { PAPERS } from "./directives/papers.js";
export { RETIRED } from "./directives/retired.js";
export { baseName, hasOwnName, isFragmentName, isInOwnFolder, kindOfFileName, neighbourNamed } from "./file-names.js";
export { LONGEST_LINE, looksLikeLog, readLogLine, timeOf } from "./messages/log-line.js";
export { LogTally, logLinesIn, type Tally } from "./messages/log-tally.js";
export type { Cause, MessageKind } from "./messages/message.js";
export { isAdministration, type Parts, recognise } from "./messages/recognise.js";
export { causesOf, fillCommand, fillText } from "./messages/wording.js";
export {
  GUARDS,
  type Handler,
  handlerOf,
  operationsDoing,
  STOCK_USERS,
  TASK_NAMES,
  type TaskName,
} from "./operations/guards.js";
export type { HttpMethod } from "./operations/operations.js";
export {
  ANY_OPERATION,
  CONFIG_PATH,
  codeOf,
  findOperation,
  HTTP_METHODS,
  LIMIT_METHODS,
  OPERATIONS,
  operationCode,
  operationName,
  operationNamesIn,
  SERVED_METHODS,
} from "./operations/operations.js";
export {
  ADMINISTRATOR_OPERATIONS,
  neighboursOf,
  OPERATOR_OPERATIONS,
  OWNER_OPERATIONS,
  STOCK_LIMITS,
} from "./operations/stock-limits.js";
export type { TaskRequest } from "./operations/tasks.js";
export {
  ADMINISTRATIVE_TASKS,
  completesJob,
  isNeededByUsers,
  operationsSetFor,
  QUEUE_PATH,
  readTaskName,
  TASKS,
  taskCalled,
} from "./operations/tasks.js";
export { formFor, formsSending, isWebPage, WEB_FORMS, type WebForm } from "./operations/web-forms.js";
export { OPENED_PATHS, type OpenedPath, USUAL_PATHS } from "./paths.js";
export { BUILDS, type Build } from "./releases/builds.js";
export { type Traits, UPSTREAM } from "./releases/history.js";
export type { Backport } from "./releases/patches.js";
export { specFor } from "./releases/release-names.js";
export type { Release, ReleaseName } from "./releases/releases.js";
export {
  absenceOf,
  DEFAULT_RELEASE,
  findRelease,
  hasReached,
  RELEASE_CHOICES,
  RELEASE_NAMES,
  verdictOf,
} from "./releases/releases.js";
export { STANDARDS } from "./standards/standards.js";
