// The configs inside another file, each with the way back to its positions.

export type { ChangeElsewhere, Holder } from "./embedded.js";
export { type HolderFormat, holderFormatOf, mayConcernCups } from "./holder-format.js";
export { lintHolder } from "./lint-holder.js";
export { optionsWithin, readHolder } from "./read-holder.js";
