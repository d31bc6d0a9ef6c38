// The editor's steps: one edit, made on a draft.

export { asArgument, valuesFromWords } from "./arguments.js";
export type { Outline } from "./blocks/block-edits.js";
export {
  bodyOf,
  insertBlock,
  linesInside,
  outlineOf,
  removeBlock,
  renderBody,
  replaceBody,
  retag,
  usualPlace,
  writtenBody,
} from "./blocks/block-edits.js";
export { copyingBlock, queuesLeftWith, renamingBlock } from "./blocks/copy-block.js";
export { newBlockFor, wordsWithout } from "./blocks/new-block.js";
export { pairBlocks, tagKey } from "./blocks/pair-blocks.js";
export { unreadBlock } from "./blocks/scope-edits.js";
export type { CheckedEdit, Edit, EditOptions, StepChecks } from "./checked-edit.js";
export { changingDirective, creatingBlock, definitionAt, removingBlock, tryEdit } from "./checked-edit.js";
export type { Origin } from "./comments/carry.js";
export { blocksIn, type Counterparts, counterpartsIn, pairBlockLines, unchanged } from "./comments/counterparts.js";
export { type OriginsIn, withCommentsSettled } from "./comments/settle.js";
export { always, Draft, type Note, type Outcome } from "./draft.js";
export { effectsOf, type Intent, sideEffectNotes } from "./intent.js";
export { planAdd, planSet, planUnset, removeEntries } from "./lines/directive-plans.js";
export { type DraftCheck, type RunCheck, refuseIfUnread, type Verb } from "./lines/directive-step.js";
export { itemsOf } from "./lines/list-items.js";
export { announcementNotes, covers, listenerLosses, settleListeners, socketsOf } from "./lines/listener-edits.js";
export { indentInside, indentUnit, insertDirectives, ownEntries, ownSections } from "./lines/placement.js";
export { isTls, spellFor, type Target } from "./lines/target.js";
export { writeTag, writeValue } from "./lines/write-value.js";
export { lookUp, plainOf, type Setting, settingsIn } from "./lookup.js";
export type { Scope } from "./scope.js";
export { checkScope, limitCodes, outerSections, placeOf, scopeOfBlock, sectionsOf, withoutTask } from "./scope.js";
