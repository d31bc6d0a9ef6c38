// Bytes to text and back, positions, edits, and the words and errors that all others use.

export type { Kind, Shape } from "./arguments.js";
export { checkArgument, checked, FUNCTION, isRecord, oneOf, RECORD, SOURCE, SWITCH, TEXT, TEXTS } from "./arguments.js";
export type { Deriving, NonEmpty } from "./collections.js";
export { append, derive, groupBy, mapValues, numbering, obtain, unique, uniqueBy } from "./collections.js";
export { applyEdits, editBetween, insert, overlapEachOther, replace, type Span, type TextEdit } from "./edit.js";
export { badOption, CupsconfError, messageOf, refused, unlessRefused } from "./error.js";
export { passingByHalves, type Sifted } from "./halving.js";
export { checkSize, LIMITS, limitExceeded } from "./limits.js";
export { compareLines, type MarkedLine } from "./line-diff.js";
export { LineIndex, type Position, positionAmong } from "./positions.js";
export { savedText } from "./saved-text.js";
export type { Decoded, Encoding, SameKind, Source } from "./source.js";
export { byteLength, decode, encode, latin1Text, sameBytes, toBytes, utf16Order } from "./source.js";
export type { Word } from "./words.js";
export {
  clip,
  columns,
  commandLine,
  didYouMean,
  fold,
  listOf,
  markdown,
  markdownTable,
  nearest,
  paragraphs,
  plural,
  printable,
  quote,
  sentenceCase,
  shellCommand,
  wordsOf,
  wrapped,
} from "./words.js";
