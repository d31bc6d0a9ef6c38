import type { Queue } from "../../config/model/queues.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Goal } from "./goal.js";
import type { Remedy } from "./step.js";

/** One possible way to remove an obstacle, for the search to try. */
export interface Candidate {
  edits: Edit[];
  /** A step that the user takes outside cupsd.conf, such as connecting with TLS or running lpadmin. */
  advice?: Remedy;
  /** How the goal's request changes once the user has followed the advice. */
  changedRequest?: Partial<Goal["request"]>;
  /** The queue as it is once the user has followed the advice. */
  changedQueue?: Queue;
}

/** For an obstacle that nothing can remove. The search rejects this candidate, since it changes nothing. */
export const NO_CHANGE: Candidate = { edits: [] };

/** True for an edit that replaces `Satisfy any`. Candidates write no Satisfy but `Satisfy all`. */
export function endsSatisfyAny({ name }: Edit): boolean {
  return name === "Satisfy";
}
