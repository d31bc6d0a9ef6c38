// Explains one decision. access/decide makes the decision and records each check. The files here turn that record into
// steps, each with the line that it is about, and ask advice/suggest for the edits that would let the request through.
//
// For GET /admin from 192.0.2.7, the steps might be:
//   line 14  <Location /admin> is the longest match for GET /admin.
//   line 15  No Allow matches, so Order allow,deny denies the client.

import { decide } from "../../access/decide/checks/decide.js";
import type { Decision } from "../../access/decide/checks/verdict.js";
import { ACCESS_REQUEST_TYPES, type AccessRequest, parseRequest } from "../../access/decide/request/request.js";
import { expandUrl } from "../../access/decide/request/url.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import { ACCESS_OPTION_TYPES, type AccessOptions, loadServer } from "../../access/decide/server/load-server.js";
import type { Server } from "../../access/decide/server/server.js";
import { parseTask, taskOf } from "../../access/decide/task/task-requests.js";
import { findPolicy, readablePolicyName } from "../../config/model/policy-names.js";
import { validateOptions } from "../../util/arguments.js";
import { quote } from "../../util/escape.js";
import type { Source } from "../../util/source.js";
import { closestMatch, didYouMean } from "../../util/typos.js";
import { asciiLower } from "../../util/words.js";
import type { Remedy, Step } from "../suggest/step.js";
import { caveatsAfter, caveatsBefore } from "./caveats.js";
import { traceTask } from "./explain-task.js";
import { type Explanation, explanationOf, type Trace } from "./explanation.js";
import { queueSteps } from "./queue-steps.js";
import { remediesFor } from "./remedies.js";
import { stepsOf } from "./steps.js";

const STATUSES: Readonly<Record<Decision, number | null>> = {
  allow: 200,
  authenticate: 401,
  deny: 403,
  encrypt: 426,
  "bad-host": 400,
  unknown: null,
};

/** Undefined if the file has the policy. Every server has "default", since that is built in. */
function missingPolicyStep({ model }: Server, policy: string): Step | undefined {
  if (asciiLower(policy) === "default" || findPolicy(model, policy)) return undefined;
  const names = [...model.policies.values()].map(readablePolicyName);
  const hint = didYouMean(closestMatch(policy, names));
  return {
    line: null,
    message: `The file has no policy ${quote(policy)}, so its printers get the default one.${hint}`,
  };
}

/** Traces a request or a task. Remedies are tried on copies of the file, so a caller that shows none saves most of the work. */
export function traceRequest(server: Server, given: AccessRequest, withRemedies = true): Trace {
  const request = expandUrl(given);
  const missingPolicy = request.policy === undefined ? undefined : missingPolicyStep(server, request.policy);
  if (missingPolicy) {
    const trace = traceRequest(server, { ...request, policy: undefined }, withRemedies);
    return { ...trace, steps: [missingPolicy, ...trace.steps] };
  }
  const task = taskOf(request);
  if (task) {
    const { decision, ...rest } = traceTask(server, parseTask(request, task), withRemedies);
    return { decision, status: STATUSES[decision], ...rest };
  }
  const parsedRequest = parseRequest(request);
  const verdict = decide(server, parsedRequest);
  const reachable = listenerFor(server, parsedRequest.client, parsedRequest.tls, parsedRequest) !== undefined;
  return {
    decision: verdict.decision,
    status: verdict.specialCase === "bad-uri" ? 405 : STATUSES[verdict.decision],
    reachable,
    steps: [
      ...caveatsBefore(server, parsedRequest),
      ...stepsOf(server, parsedRequest, verdict),
      ...queueSteps(server, parsedRequest, verdict),
      ...caveatsAfter(server, parsedRequest, verdict),
    ],
    remedies: withRemedies ? remediesFor(server, { action: parsedRequest.action }, parsedRequest) : [],
  };
}

/** The trace of a request, in the words of the command and the library. */
export function explainOnServer(server: Server, request: AccessRequest, withRemedies = true): Explanation {
  return explanationOf(traceRequest(server, request, withRemedies), "command");
}

/** Says what cupsd answers to a request, or whether a task works; why; and what would let it through. */
export function explain(source: Source, given: AccessRequest, options: AccessOptions = {}): Explanation {
  const server = loadServer(source, validateOptions("The options", options, ACCESS_OPTION_TYPES));
  const request = { ...validateOptions("The request", given, ACCESS_REQUEST_TYPES) };
  let remedies: Remedy[] | undefined;
  return {
    ...explainOnServer(server, request, false),
    // The remedies are worked out on first use, since most callers want only the decision.
    get remedies(): Remedy[] {
      remedies ??= explainOnServer(server, request).remedies;
      return remedies;
    },
    set remedies(replacement: Remedy[]) {
      remedies = replacement;
    },
  };
}
