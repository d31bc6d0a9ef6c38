// Splitting all clients and users into classes, and who can do which task.

export { type AddressClass, addressClasses } from "./classes/address-classes.js";
export { allClientClasses, isOpenToAll } from "./classes/all-clients.js";
export type { CheckedBlock, ClientClass } from "./classes/client-classes.js";
export {
  classOf,
  conditionsOf,
  LOCAL_CLASSES,
  LOCAL_CLIENTS,
  listsOf,
  type NamedNetwork,
  networksOf,
  splitClients,
  THIS_MACHINE_CLASS,
  unusedName,
  widestFirst,
} from "./classes/client-classes.js";
export { allLists, type ClientGroup, clientGroups } from "./classes/client-groups.js";
export {
  capitalised,
  describeClass,
  describeClasses,
  describeDomain,
  describeInterface,
  describeNetwork,
  reachOf,
  THIS_MACHINE_LABEL,
} from "./classes/client-text.js";
export type { IdentityClass, People } from "./classes/identity-classes.js";
export {
  ANONYMOUS,
  isEasier,
  NEEDS,
  type Need,
  needOf,
  outranks,
  peopleIn,
  provesUser,
} from "./classes/identity-classes.js";
export { describeAsRequired, peopleOnlyIn } from "./classes/people.js";
export type { Expectations } from "./expect/expectations.js";
export {
  type Clause,
  checkExpectations,
  expectationsIn,
  problemsIn,
  readNetwork,
  type TaskExpectation,
} from "./expect/expectations.js";
export { ExpectedUsers } from "./expect/expected-users.js";
export { expectable, holdsList, isAllowedBy, isMeasured, type Named, namedOf } from "./expect/expected-values.js";
export {
  breachOf,
  breachOfUsers,
  classesFor,
  classesSplitBy,
  type Failure,
  failureOf,
  isMeantToConnect,
  policiesThatWouldBreak,
  type Unmet,
  unmetBy,
} from "./expect/unmet.js";
export { describeUnmet, type UnmetText } from "./expect/unmet-text.js";
export type { IsAlwaysRead, UnmetValue } from "./expect/unmet-values.js";
export { newlyUnmetValue, uncheckedValues, unmetValues } from "./expect/unmet-values.js";
export {
  type AccessRow,
  type AccessTable,
  accessTable,
  COLUMN_KEYS,
  COLUMNS,
  type Column,
  tableOn,
  usualRequest,
} from "./overview/access-table.js";
export { cellOf, fullCellKey, notesOn, tableLines } from "./overview/access-table-text.js";
export { describePermission, needIn, permissionOf } from "./overview/permission.js";
export {
  allPolicies,
  choiceOf,
  clearPasswords,
  isAskedInClear,
  isCheckedBy,
  requestsTo,
} from "./table/block-requests.js";
export {
  type Cell,
  cellsOf,
  type Example,
  type Find,
  firstCell,
  GETTING_IN,
  needingLessThan,
  probeOf,
  replay,
} from "./table/cells.js";
export {
  type Choice,
  namedQueuePaths,
  type OperationClass,
  operationClasses,
  policyOfQueue,
  queueKinds,
  requestsDoing,
  sentTo,
  targetsOpenTo,
  waysOpenTo,
  waysToPost,
  waysToSend,
} from "./table/requests.js";
export { ALL_USERS, type Answer, mayPass, Row, type UserFilter } from "./table/row.js";
export { surveyed, withStandIns } from "./table/stand-ins.js";
export { clientsAcross, leastAskedBy, Table, usersAcross } from "./table/table.js";
export { tableOfEffect, tableOfRequest, tableOfTask } from "./table/tables.js";
export {
  type Ability,
  abilityBy,
  accessTo,
  describeNeed,
  describeProof,
  exampleOf,
  gainedPeople,
  needsNoPassword,
  requestOf,
  type TaskAccess,
  usersDoing,
  usersMeantFor,
  type Way,
  waysBy,
  waysOfAnyClient,
  waysOfCupsClient,
  works,
} from "./tasks/ability.js";
export { type Bypass, bypassesOf } from "./tasks/bypass.js";
