// Builds the access matrix of a request or a task. Matrices are cached at two levels:
//
// - Equivalent requests that meet the same blocks get the same matrix.
// - Matrices whose blocks differ only in Order, Allow and Deny share their rows and columns. So a hundred Locations
//   that each admit another network cost about as many decisions as one. The edited versions of a server share them
//   too, so trying an edit decides again only what the edit has changed.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import {
  checksOfOperation,
  queueCanRefuse,
  type TaskName,
} from "../../../config/catalog/operations/supported-operations.js";
import { QUEUE_PATH, TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../../config/model/model.js";
import { createInterner, getOrInsert, type MemoOwner, memoize } from "../../../util/collections.js";
import { decide } from "../../decide/checks/decide.js";
import { blocksOf, matchRequest, type RequestMatch } from "../../decide/checks/request-match.js";
import type { Verdict } from "../../decide/checks/verdict.js";
import type { Client, Identity, RequestAction } from "../../decide/request/request.js";
import { queueFor, type Server } from "../../decide/server/server.js";
import { attemptTask } from "../../decide/task/attempt-task.js";
import { actionOf, actionsOf, type ParsedTask, type TaskTarget } from "../../decide/task/task-requests.js";
import { type IdentityClass, isAuthenticated } from "../classes/identity-classes.js";
import { authKey, queueKey, requestKey, serverWideSettingsOf, sharedId } from "./cache-keys.js";
import { Matrix, type MatrixSpec, type SharedColumns } from "./matrix.js";
import type { CellResult, Row } from "./row.js";

const CREATE_JOB = codeOf("Create-Job");
const SEND_DOCUMENT = codeOf("Send-Document");

class MatrixCache {
  readonly idOf = createInterner<AccessRules | undefined>();
  readonly matrices = new Map<string, Matrix>();
  readonly taskMatrices = new Map<string, Matrix>();
}

class DecisionCache implements MemoOwner {
  readonly memo = new Map<unknown, unknown>();
  readonly rows = new Map<string, Map<string, Row>>();
  readonly columns = new Map<string, SharedColumns>();
}

/** Passed to `memoize`, this gives the edited versions of a server one cache for each set of server-wide settings. */
const createDecisionCaches = (): Map<string, DecisionCache> => new Map();

function decisionCacheFor(server: Server): DecisionCache {
  const key = `${sharedId(server, server.traits)} ${sharedId(server, server.queues)} ${serverWideSettingsOf(server)}`;
  return getOrInsert(memoize(server.sharedCaches, createDecisionCaches), key, () => new DecisionCache());
}

/** The cache that a server shares with those of its edited versions that have the same server-wide settings. */
export function decisionCacheOf(server: Server): DecisionCache {
  return memoize(server, decisionCacheFor);
}

/** Passed to `memoize`, this gives each server its own cache. */
const createMatrixCache = (): MatrixCache => new MatrixCache();

/** `specKey` must cover all that the spec's decisions depend on, apart from its blocks and its queue. */
function cachedMatrix(server: Server, specKey: string, spec: MatrixSpec): Matrix {
  const cache = memoize(server, createMatrixCache);
  const specId = sharedId(server, specKey);
  const queueId = queueKey(server, spec.queue);
  let matrixKey = `${specId},${queueId}`;
  for (const rules of spec.blocks) matrixKey += `,${cache.idOf(rules)}`;

  return getOrInsert(cache.matrices, matrixKey, () => {
    const authKeys = spec.blocks.map((rules) => authKey(server, rules));
    const columnsKey = `${queueId},${spec.hasOwner},${authKeys}`;
    const rowsKey = `${specId},${columnsKey}`;
    const decisions = decisionCacheOf(server);
    const columns = getOrInsert(decisions.columns, columnsKey, () => ({}));
    const rows = getOrInsert(decisions.rows, rowsKey, () => new Map<string, Row>());
    return new Matrix(server, spec, rows, columns);
  });
}

function resultOfVerdict(verdict: Verdict, isForm: boolean): CellResult {
  const { decision, checks } = verdict;
  if (decision === "unknown") return { decision, verdict, isSameWithTls: false, rejectsAuthScheme: false };
  const reason = checks.at(-1)?.reason;
  const lacksCredentials = reason === "no-credentials" || reason === "other-credentials";
  return { decision, verdict, isSameWithTls: reason !== "encryption", rejectsAuthScheme: lacksCredentials && !isForm };
}

function specOfRequest(server: Server, match: RequestMatch): MatrixSpec {
  const { action, form } = match;
  const handler = checksOfOperation(action.operation);
  const blocks = blocksOf(match);
  const isUnsupported = Boolean(action.operation) && !handler;
  const maySkipBlock = action.method === "OPTIONS" || form?.readsDisk || isUnsupported;
  return {
    blocks,
    mandatoryBlocks: maySkipBlock ? [] : blocks,
    // A form's program calls cupsd from the server itself, so only the visit to the page has the client's address.
    addressBlocks: form ? blocksOf(form.pageRequest) : blocks,
    hasOwner: handler?.hasOwner === true,
    distinguishesSocket: false,
    queue: queueCanRefuse(handler) ? queueFor(server, action) : undefined,
    decideCell: (client, { identity }, tls) =>
      resultOfVerdict(decide(server, { client, identity, action, tls }), form !== undefined),
  };
}

/** The matrix of cupsd's answers to one request. */
export function matrixOfRequest(server: Server, action: RequestAction): Matrix {
  const match = matchRequest(server, action);
  return cachedMatrix(server, requestKey(server, match), specOfRequest(server, match));
}

/** True if users who have created a job can send its document: as its owner, or under any name that needs no proof. */
function canSendDocument(sendDocument: Matrix, client: Client, creator: IdentityClass): boolean {
  const { allowed } = sendDocument.rowFor(client).easiestAccess();
  if (allowed.some(({ identityClass }) => !isAuthenticated(identityClass))) return true;
  const { user = "anonymous" } = creator.identity;
  const asOwner: Identity = { auth: "none", groups: [], ...creator.identity, user, owner: user };
  return sendDocument.spec.decideCell(client, { ...creator, identity: asOwner }, true).decision === "allow";
}

/**
 * Like `matrixOfRequest`, but Create-Job counts as allowed only if Send-Document is too, since it prints nothing
 * alone.
 */
export function matrixOfCompletedRequest(server: Server, action: RequestAction): Matrix {
  if (action.operation !== CREATE_JOB) return matrixOfRequest(server, action);
  const match = matchRequest(server, action);
  const createJob = specOfRequest(server, match);
  const sendDocument = matrixOfRequest(server, { ...action, operation: SEND_DOCUMENT });
  // Both requests go to one path, so Send-Document's first block is the Location that Create-Job has already.
  const documentBlocks = sendDocument.spec.blocks.slice(1);
  return cachedMatrix(server, `document ${requestKey(server, match)}`, {
    ...createJob,
    blocks: [...createJob.blocks, ...documentBlocks],
    addressBlocks: [...createJob.addressBlocks, ...documentBlocks],
    decideCell: (client, identityClass, tls) => {
      const result = createJob.decideCell(client, identityClass, tls);
      if (result.decision !== "allow") return result;
      return canSendDocument(sendDocument, client, identityClass) ? result : { decision: "deny" };
    },
  });
}

function decideTaskCell(server: Server, parsedRequest: ParsedTask, identityClass: IdentityClass): CellResult {
  // Logs are read with a browser, which cannot use the Unix socket.
  if (parsedRequest.task === "read-logs" && !parsedRequest.client.address) return { decision: "unreachable" };
  const { decision, exchanges, failure } = attemptTask(server, parsedRequest);
  // On this machine the client proves its account by itself. That must not count as success for a merely claimed name.
  const usedLocalProof = !isAuthenticated(identityClass) && exchanges.some(({ authMethod }) => authMethod);
  return {
    decision: decision === "allow" && usedLocalProof ? "authenticate" : decision,
    verdict: failure?.verdict,
    failure,
    // CUPS's own client switches to TLS by itself.
    isSameWithTls: true,
  };
}

/** The matrix of what CUPS's own client achieves when it sends all the requests of a task. */
export function matrixOfTask(server: Server, task: TaskName, target: TaskTarget): Matrix {
  const { taskMatrices } = memoize(server, createMatrixCache);
  const key = JSON.stringify([task, target.path, target.queue, target.policy]);
  return getOrInsert(taskMatrices, key, () => buildMatrixOfTask(server, task, target));
}

function buildMatrixOfTask(server: Server, task: TaskName, target: TaskTarget): Matrix {
  const matches = actionsOf(server, task, target).map((action) => matchRequest(server, action));
  const firstMandatory = TASKS[task].requests.find(({ optional }) => !optional) as TaskRequest;
  const firstLocation = matchRequest(server, actionOf(server, firstMandatory, target)).location;
  const blocks = [firstLocation, ...matches.flatMap(blocksOf)];
  // The AuthType of the queue's Location decides which kind of password a Policy asks for, so it is part of the key.
  const queueMatch = matchRequest(server, actionOf(server, { method: "POST", path: QUEUE_PATH }, target));
  const requestKeys = matches.map((match) => requestKey(server, match));
  const specKey = `${task} ${requestKeys} ${queueMatch.location?.authType}`;
  return cachedMatrix(server, specKey, {
    blocks,
    mandatoryBlocks: [firstLocation],
    addressBlocks: blocks,
    hasOwner: TASKS[task].actsOnOthersJob === true,
    distinguishesSocket: true,
    queue: task === "print" ? queueFor(server, { ...queueMatch.action, queue: target.queue }) : undefined,
    decideCell: (client, identityClass, tls) =>
      decideTaskCell(server, { task, target, client, identity: identityClass.identity, tls }, identityClass),
  });
}
