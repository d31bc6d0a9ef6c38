import { loadModel } from "../model/load.js";
import type { QueueFiles } from "../model/queues.js";
import { READ_SHAPE, type ReadOptions } from "../model/read-options.js";
import { checked, type Shape, SOURCE, TEXT, TEXTS } from "../text/arguments.js";
import { CupsconfError } from "../text/error.js";
import type { Source } from "../text/source.js";
import { didYouMean, fold, nearest, quote } from "../text/words.js";
import { caveatsAfter, caveatsBefore } from "./caveats.js";
import { decide } from "./decide.js";
import { listenerFor } from "./listeners.js";
import type { Machine } from "./machine.js";
import { queueSteps } from "./queue-advice.js";
import { type Remedy, remediesFor } from "./remedies.js";
import { type AccessRequest, REQUEST_SHAPE, toProbe } from "./request.js";
import { type Server, serverOf } from "./server.js";
import { type Step, stepsOf } from "./steps.js";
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

export interface Explanation {
  /** Given that the connection is made. */
  decision: Decision;
  /** 200 stands for passing access control. Null when the decision is unknown. */
  status: number | null;
  /** Whether a listener would take the connection. */
  reachable: boolean;
  steps: Step[];
  remedies: Remedy[];
}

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
    throw new CupsconfError("invalid-option", "Access cannot be worked out from a template. Render it first.");
  return serverOf(model, options);
}

export function explainOn(server: Server, request: AccessRequest): Explanation {
  const probe = toProbe(request);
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
  const verdict = decide(server, probe);
  const reachable = listenerFor(server, probe.client, probe.tls, probe) !== undefined;
  return {
    decision: verdict.decision,
    status: verdict.special === "bad-uri" ? 405 : STATUSES[verdict.decision],
    reachable,
    steps: [
      ...caveatsBefore(server, probe, reachable),
      ...stepsOf(server, probe, verdict),
      ...queueSteps(server, probe, verdict),
      ...caveatsAfter(server, probe, verdict),
    ],
    remedies: remediesFor(server, probe),
  };
}

/** Says what cupsd answers to a request, why, and what would let it through. */
export function explain(source: Source, request: AccessRequest, options: AccessOptions = {}): Explanation {
  return explainOn(
    loadServer(source, checked("The options", options, ACCESS_SHAPE)),
    checked("The request", request, REQUEST_SHAPE),
  );
}

const MEANINGS: Readonly<Record<Decision, string>> = {
  allow: "allow: it passes access control",
  authenticate: "authenticate: 401, credentials are needed",
  deny: "deny: 403, forbidden",
  encrypt: "encrypt: 426, TLS is needed",
  "bad-host": "bad-host: 400, the Host header is refused",
  unknown: "unknown: it depends on something that was not given",
};

export function describeAnswer({ decision, status, reachable }: Explanation): string {
  const meaning = status === 405 ? "deny: 405, a bad URI" : MEANINGS[decision];
  return reachable ? meaning : `${meaning}, but no listener takes the connection`;
}
