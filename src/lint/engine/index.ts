// What a rule is, what it may ask, and the helpers that build its findings.

export { Context } from "./context.js";
export { isUnreadListener } from "./entry-index.js";
export { type Identified, identityOf } from "./finding-identity.js";
export {
  commentingOut,
  curedBy,
  effectOf,
  issueFinding,
  migrateAdvice,
  refusal,
  removal,
  rewrite,
  shownBy,
  startOfFile,
} from "./findings.js";
export { type KeywordComplaint, keywordComplaints, keywordEffect } from "./keywords.js";
export type { Opening } from "./openings.js";
export { openingsOfCells } from "./openings.js";
export type { Finding, Report, Reported, Rule } from "./rule.js";
export { mayHaveSuppressions, Suppressions } from "./suppressions.js";
export { joinedTag, tagContinuedBy, wrappedTag } from "./wrapped-tag.js";
