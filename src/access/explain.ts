import { loadModel } from "../model/load.js";
import type { QueueFiles } from "../model/queues.js";
import { READ_SHAPE, type ReadOptions } from "../model/read-options.js";
import { checked, type Shape, SOURCE, TEXT, TEXTS } from "../text/arguments.js";
import { CupsconfError } from "../text/error.js";
import type { Source } from "../text/source.js";
import { didYouMean, fold, nearest, quote } from "../text/words.js";
import { caveatsAfter, caveatsBefore } from "./caveats.js";
import { decide } from "./decide.js";
import { explainTask } from "./explain-task.js";
import type { Explanation } from "./explanation.js";
import type { Machine } from "./interfaces.js";
import { listenerFor } from "./listeners.js";
import { queueSteps } from "./queue-advice.js";
import { remediesFor } from "./remedies.js";
import { type AccessRequest, REQUEST_SHAPE, toProbe } from "./request.js";
import { type Server, serverOf } from "./server.js";
import { stepsOf } from "./steps.js";
import { taskOf, toTaskProbe } from "./task-requests.js";
import { withoutUrl } from "./url.js";
import type { Decision } from "./verdict.js";

export type AccessOptions = ReadOptions & Machine & QueueFiles;

export const ACCESS_SHAPE: Shape<AccessOptions> = {
  ...READ_SHAPE,
  interfaces: TEXTS,
  systemGroups: TEXTS,
  serverName: TEXT,
  printers: SOURCE,
  classes: SOURCE,
};

const STATUSES: Readonly<Record<Decision, number | null>> = {
  allow: 200,
  authenticate: 401,
  deny: 403,
  encrypt: 426,
  "bad-host": 400,
  unknown: null,
};

export function loadServer(source: Source, options: AccessOptions): Server {
  const model = loadModel(source, options);
  if (model.documents[0].template)
    throw new CupsconfError("invalid-option", "Access cannot be checked in a template. Render it first.");
  return serverOf(model, options);
}

export function explainOn(server: Server, given: AccessRequest): Explanation {
  const request = withoutUrl(given);
  const { policies } = server.model;
  if (request.policy !== undefined && fold(request.policy) !== "default" && !policies.has(fold(request.policy))) {
    const near = nearest(
      request.policy,
      [...policies.values()].map(({ name }) => name),
    );
    const note = {
      line: null,
      message: `The file has no policy ${quote(request.policy)}, so its printers get the default one.${didYouMean(near)}`,
    };
    const explanation = explainOn(server, { ...request, policy: undefined });
    return { ...explanation, steps: [note, ...explanation.steps] };
  }
  const task = taskOf(request);
  if (task) {
    const { decision, ...rest } = explainTask(server, toTaskProbe(request, task));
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
    remedies: remediesFor(server, probe),
  };
}

/** Says what cupsd answers to a request, or whether a task works; why; and what would let it through. */
export function explain(source: Source, request: AccessRequest, options: AccessOptions = {}): Explanation {
  return explainOn(
    loadServer(source, checked("The options", options, ACCESS_SHAPE)),
    checked("The request", request, REQUEST_SHAPE),
  );
}
