// Deciding one request, or one task.

export { admits, checkAddress, findHostTerm, mayAdmit } from "./decide/address-check.js";
export { decide } from "./decide/decide.js";
export { hasInterfaceTerm, hostWithoutPort, isValidHost } from "./decide/host-check.js";
export { type Match, matchOf } from "./decide/match.js";
export { listIndex, type NameIndex, nameIndex } from "./decide/name-check.js";
export { createsJob, listedAs, senderOf } from "./decide/queue-check.js";
export type { Check, Decision, QueueRefusal, Reason, Unknown, Verdict } from "./decide/verdict.js";
export { DECISIONS, userLineOf } from "./decide/verdict.js";
export { formActions, hasWebInterface, pagesFor } from "./decide/web-form.js";
export type { AccessRequest, Action, AuthScheme, Client, Destination, Identity, Probe } from "./request/request.js";
export {
  ANY_INTERFACE,
  AUTH_SCHEMES,
  describeRequest,
  REQUEST_SHAPE,
  THIS_MACHINE,
  toProbe,
  toRequest,
} from "./request/request.js";
export { asBytes, comparedPath, DESTINATION, escapePath, writablePrefix } from "./request/request-path.js";
export { requestOfUrl, withoutUrl } from "./request/url.js";
export {
  type HostIndex,
  hostIndex,
  indexOfHosts,
  matchAddress,
  matchClient,
  matchInterfaces,
  matchName,
} from "./server/host-index.js";
export { looksPointToPoint } from "./server/interfaces.js";
export { addressesFacing, listenerFor, roundaboutListener } from "./server/listeners.js";
export { ACCESS_SHAPE, type AccessOptions, loadServer } from "./server/load-server.js";
export { distinguishingPaths, LocationIndex, pathBytes, pathsOf } from "./server/location-index.js";
export {
  acceptCommand,
  describeUsers,
  FORWARDS,
  LISTS_HIDE,
  QUEUES_UNCHECKED,
  shareCommand,
} from "./server/queue-text.js";
export type { Server } from "./server/server.js";
export {
  asksForProof,
  asksForUser,
  assuming,
  authTypeOf,
  limitFor,
  limitIn,
  NEW_QUEUE,
  policyFor,
  queueFor,
  queueNameOf,
  serverOf,
  standInGroups,
} from "./server/server.js";
export { type Attempt, attemptTask, describeExchange, type Exchange, type SignIn } from "./task/attempt.js";
export type { TaskProbe, TaskTarget } from "./task/task-requests.js";
export {
  actionOf,
  actionsOf,
  pathOfQueue,
  plainQueuePath,
  taskOf,
  toTaskProbe,
  toTaskRequest,
  withSomeQueue,
} from "./task/task-requests.js";
