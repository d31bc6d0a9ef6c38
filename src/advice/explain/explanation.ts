import type { Decision } from "../../access/decide/checks/verdict.js";
import type { AccessRequest } from "../../access/decide/request/request.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import type { Remedy, Step, StepPlace } from "../suggest/step.js";
import { type Audience, type Caveat, describeCaveat } from "./caveat-text.js";

export interface Explanation {
  /** What cupsd answers, given that the connection is made. For a task, "allow" means that its client gets it done. */
  decision: Decision;
  /** 200 stands for passing access control. Null when the decision is unknown. */
  status: number | null;
  /** True if a listener would take the connection. For a task, cupsd must also start with the file. */
  reachable: boolean;
  steps: Step[];
  remedies: Remedy[];
  /** Set when the answer is for a task. */
  task?: TaskName;
  /** The request at which the task's client gives up. */
  failedAt?: AccessRequest;
}

export type TraceStep = Step | (StepPlace & { caveat: Caveat });

/** An explanation whose caveats are still data. `explanationOf` words them. */
export interface Trace extends Omit<Explanation, "steps"> {
  steps: TraceStep[];
}

export function wordStep(step: TraceStep, audience: Audience): Step {
  if (!("caveat" in step)) return step;
  const { caveat, ...place } = step;
  return { ...place, message: describeCaveat(caveat, audience) };
}

export function explanationOf(trace: Trace, audience: Audience): Explanation {
  return { ...trace, steps: trace.steps.map((step) => wordStep(step, audience)) };
}

const MEANINGS: Readonly<Record<Decision, string>> = {
  allow: "allow: it passes access control",
  authenticate: "authenticate: 401, credentials are needed",
  deny: "deny: 403, forbidden",
  encrypt: "encrypt: 426, TLS is needed",
  "bad-host": "bad-host: 400, the Host header is refused",
  unknown: "unknown: it depends on something that was not given",
};

export function describeAnswer({ decision, status, reachable, task, failedAt }: Explanation): string {
  const meaning = status === 405 ? "deny: 405, a bad URI" : MEANINGS[decision];
  if (!task) return reachable ? meaning : `${meaning}, but cupsd does not listen for this connection`;
  const { client } = TASKS[task];
  if (!reachable) return `unreachable: ${client} cannot connect`;
  if (decision === "allow") return `allow: it works with ${client}`;
  return failedAt ? `${meaning}. It fails with ${client}, at ${failedAt.operation ?? failedAt.method}` : meaning;
}
