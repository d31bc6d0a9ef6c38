import { decide } from "../../access/decide/checks/decide.js";
import type { Decision } from "../../access/decide/checks/verdict.js";
import { type AccessRequest, REQUEST_SHAPE, toProbe } from "../../access/decide/request/request.js";
import { withoutUrl } from "../../access/decide/request/url.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import { ACCESS_SHAPE, type AccessOptions, loadServer } from "../../access/decide/server/load-server.js";
import type { Server } from "../../access/decide/server/server.js";
import { taskOf, toTaskProbe } from "../../access/decide/task/task-requests.js";
import { checked } from "../../util/arguments.js";
import type { Source } from "../../util/source.js";
import { asciiLower, closestMatch, didYouMean, quote } from "../../util/words.js";
import type { Remedy } from "../suggest/step.js";
import { caveatsAfter, caveatsBefore } from "./caveats.js";
import { explainTask } from "./explain-task.js";
import type { Explanation } from "./explanation.js";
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

/** Remedies are tried on a copy of the file, so a caller that shows none saves most of the work. */
export function explainOn(server: Server, given: AccessRequest, withRemedies = true): Explanation {
  const request = withoutUrl(given);
  const { policies } = server.model;
  if (
    request.policy !== undefined &&
    asciiLower(request.policy) !== "default" &&
    !policies.has(asciiLower(request.policy))
  ) {
    const candidates = [...policies.values()].map(({ name }) => name);
    const near = closestMatch(request.policy, candidates);
    const message = `The file has no policy ${quote(request.policy)}, so its printers get the default one.${didYouMean(near)}`;
    const note = { line: null, message };
    const explanation = explainOn(server, { ...request, policy: undefined }, withRemedies);
    return { ...explanation, steps: [note, ...explanation.steps] };
  }
  const task = taskOf(request);
  if (task) {
    const { decision, ...rest } = explainTask(server, toTaskProbe(request, task), withRemedies);
    return { decision, status: STATUSES[decision], ...rest };
  }
  const probe = toProbe(request);
  const verdict = decide(server, probe);
  const reachable = listenerFor(server, probe.client, probe.tls, probe) !== undefined;
  return {
    decision: verdict.decision,
    status: verdict.special === "bad-uri" ? 405 : STATUSES[verdict.decision],
    reachable,
    steps: [
      ...caveatsBefore(server, probe),
      ...stepsOf(server, probe, verdict),
      ...queueSteps(server, probe, verdict),
      ...caveatsAfter(server, probe, verdict),
    ],
    remedies: withRemedies ? remediesFor(server, { action: probe.action }, probe) : [],
  };
}

/** Says what cupsd answers to a request, or whether a task works; why; and what would let it through. */
export function explain(source: Source, given: AccessRequest, options: AccessOptions = {}): Explanation {
  const server = loadServer(source, checked("The options", options, ACCESS_SHAPE));
  const request = { ...checked("The request", given, REQUEST_SHAPE) };
  let remedies: Remedy[] | undefined;
  return {
    ...explainOn(server, request, false),
    // Most callers want only the decision.
    get remedies(): Remedy[] {
      remedies ??= explainOn(server, request).remedies;
      return remedies;
    },
    set remedies(replacement: Remedy[]) {
      remedies = replacement;
    },
  };
}
