// From a goal (these clients can, cannot, or need a password to do a task) to a list of edits.

export { BASIC_BY_DEFAULT, guardEdits, passwordEdits } from "./ask-for-password.js";
export { ADMIN_PATHS, blockOf, editIn, operationsOfTask } from "./block.js";
export { byHand } from "./by-hand.js";
export { contradictionIn, cureExpectations, type PartialCure } from "./expectation-goals.js";
export { type Cure, type Diagnosis, findCure, TOO_MANY_STEPS } from "./find-cure.js";
export { EVERYBODY, type Goal } from "./goal.js";
export { joinLikeLimits } from "./like-limits.js";
export { describeRequired, type Remedy, type Step, stepAt, stepAtQueue } from "./step.js";
export { valueEdits } from "./value-edits.js";
export { describeBlock, describeBypasses, describeObstacle, editCommandLine } from "./words.js";
