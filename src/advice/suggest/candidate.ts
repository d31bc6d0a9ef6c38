import type { Queue } from "../../config/model/queues.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Goal } from "./goal.js";
import type { Remedy } from "./step.js";

/** One thing to try. Besides edits it may hold advice to the user, and then says what that changes. */
export interface Candidate {
  edits: Edit[];
  advice?: Remedy;
  request?: Partial<Goal["request"]>;
  queue?: Queue;
}
