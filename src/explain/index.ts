// A decision in steps and words.

export { starts } from "./caveats.js";
export { explainOn } from "./explain.js";
export { describeAnswer, type Explanation } from "./explanation.js";
export { describeStuck } from "./task-steps.js";
