// What cupsd holds after reading its files.

export { escapeValue, LINE_BYTES, mayBeTooLong, splitIntoReads, unwritable } from "./conf-line.js";
export { type Document, openDocument, positionIn, shownLine, type Where, whereIsLine, within } from "./document.js";
export { countLines, firstWord, hasListener, hasSign } from "./load/line-counts.js";
export { foreignOf, loadModel, modelOf, refuseForeign } from "./load/load.js";
export { type Approach, refuseDoubtful, seemsAlien, seemsOurs } from "./load/ownership.js";
export { declared, isFragment, isTemplate, kindOf, READ_SHAPE, type ReadOptions } from "./load/read-options.js";
export type { Foreign } from "./load/recognition.js";
export type {
  Complaint,
  Entry,
  HostTerm,
  ListenerSocket,
  LoadOptions,
  Location,
  Model,
  NameTerm,
  Policy,
  QueueFiles,
  ReadEntry,
  Section,
  Start,
  Terms,
} from "./model.js";
export { describeSection, isAccepted, isLimitExcept, isRead, type Machine } from "./model.js";
export type { Queue, QueueLine, Queues } from "./queues.js";
export { describeUnseen, hasPolicy, isShared, ownPolicyOf, queuesIn } from "./queues.js";
export { buildModel } from "./read/build.js";
export { builtInPolicy, defaultPolicyOf, stockPolicySection } from "./read/default-policy.js";
export { ALL_METHODS, limitMethodMask, methodMask, methodsOf } from "./read/location-block.js";
export { listsUnknownOperation, MOST_OPERATIONS, operationsOf, PRIVACY_DIRECTIVES } from "./read/policy-block.js";
export { variablesOf } from "./read/top-level.js";
export type { Binding } from "./settings/binding.js";
export { announcedListener, bind, bindingOf, facesNetwork, fatalLoss, listensOnNetwork } from "./settings/binding.js";
export {
  effectiveValue,
  entriesFor,
  isAnnouncing,
  isAtHand,
  isFatalKind,
  listedNames,
  stripsUserDomain,
  systemGroupsOf,
} from "./settings/effective.js";
export { contestedVariables, effectiveEntries, overrideKey, variableKey } from "./settings/overrides.js";
export type { Privacy, PrivateKind } from "./settings/privacy.js";
export {
  DEFAULT_PRIVATE_VALUES,
  describePrivacy,
  mayNameAttribute,
  PRIVATE_KINDS,
  PRIVATE_OPERATIONS,
  privacyEntries,
  privacyList,
  privacyOf,
} from "./settings/privacy.js";
export { successorOf } from "./settings/successors.js";
export type { Statement } from "./statements.js";
export {
  hasPlaceholder,
  lineOf,
  lineText,
  losesArgument,
  statementsOf,
  whereIs,
  whereIsName,
  whereIsValue,
} from "./statements.js";
export { applyTerm, emptyTerms, isLoopbackTerm } from "./terms.js";
