// The lossless tree: parsing, printing and walking it, and template markup.

export { checkNesting, type Fault, findFaults, intendedKind, isWellFormed } from "./faults.js";
export {
  commentLines,
  commentOut,
  insertAbove,
  isForNextLine,
  LONGEST_COMMENT,
  liftComment,
  lineEndOf,
  removeLine,
  removeSuppressionsAbove,
} from "./line-edits.js";
export { parseTree } from "./parse.js";
export { printLine, printNodes } from "./print.js";
export { readSuppression } from "./suppression.js";
export {
  branchTracker,
  findMarkup,
  isTemplateName,
  maskMarkup,
  PLACEHOLDER_MARK,
  readControl,
  withoutTemplateEnding,
} from "./template.js";
export type { Block, Directive, Line, Node, Tag, Tree } from "./tree.js";
export { contentOf, indentOf, isClosing, linesOf, tokensOf } from "./tree.js";
export type { Listener, Requirement, SimpleValue, TypedValue } from "./typed-value.js";
export { checkTree } from "./walk.js";
