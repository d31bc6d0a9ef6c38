// Every table of one server, remembered by the terms that it was worked out from.

import { type Handler, handlerOf, type TaskName } from "../../../config/catalog/operations/guards.js";
import { CONFIG_PATH, codeOf } from "../../../config/catalog/operations/operations.js";
import { QUEUE_PATH, TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../../config/model/model.js";
import { effectiveOpPolicy, type Queue } from "../../../config/model/queues.js";
import { createInterner, getOrInsert, memoize } from "../../../util/collections.js";
import { decide } from "../../decide/checks/decide.js";
import { type Match, matchOf } from "../../decide/checks/match.js";
import type { Action, Client } from "../../decide/request/request.js";
import { queueFor, queueNameOf, type Server } from "../../decide/server/server.js";
import { attemptTask } from "../../decide/task/attempt.js";
import { actionOf, actionsOf, type TaskProbe, type TaskTarget } from "../../decide/task/task-requests.js";
import { type IdentityClass, provesUser } from "../classes/identity-classes.js";
import { type AskedOfUsers, Matrix, type Question } from "./matrix.js";
import type { CellResult, Row } from "./row.js";

const [CREATE_JOB, SEND_DOCUMENT] = ["Create-Job", "Send-Document"].map(codeOf);

class MatrixCache {
  readonly idOf = createInterner<unknown>();
  readonly signIns = new Map<AccessRules | undefined, number>();
  readonly queueKinds = new Map<Queue, number>();
  readonly byBlocks = new Map<string, Matrix>();
  readonly byTask = new Map<string, Matrix>();
  readonly bySignIn = new Map<string, Map<number, Row>>();
  readonly users = new Map<string, AskedOfUsers>();
}

const tablesOf = (): MatrixCache => new MatrixCache();

/** Equal for blocks that differ only in whom they admit. It names what to leave out, so that a new term counts. */
export function authKey(server: Server, rules: AccessRules | undefined): number {
  const { signIns, idOf } = memoize(server, tablesOf);
  return getOrInsert(signIns, rules, () => {
    if (!rules) return -1;
    const { section, setBy, inheritedLists: copied, order, allow, deny, names, ...rest } = rules;
    const users = names.map(({ name, corrupt, entry }) => (corrupt ? entry.statement.node.line : name));
    return idOf(JSON.stringify([rest, users]));
  });
}

/** Equal for queues that take jobs from the same people. */
export function queueKey(server: Server, queue: Queue | undefined): number {
  const { queueKinds, idOf } = memoize(server, tablesOf);
  if (!queue) return -1;
  return getOrInsert(queueKinds, queue, () => {
    const { name, setBy, policies, backend, ...rest } = queue;
    return idOf(JSON.stringify([rest, effectiveOpPolicy(queue, server.model)?.name]));
  });
}

/** `kind` is equal for questions that are the same but for their blocks and their queue. */
function tableFor(server: Server, kind: string, question: Question): Matrix {
  const { idOf, byBlocks, bySignIn, users } = memoize(server, tablesOf);
  const { blocks, queue, owned } = question;
  const queueKind = queueKey(server, queue);
  const key = blocks.reduce((all, rules) => `${all},${idOf(rules)}`, `${idOf(kind)},${queueKind}`);
  return getOrInsert(byBlocks, key, () => {
    const asked = blocks.reduce((all, rules) => `${all},${authKey(server, rules)}`, `${queueKind},${Number(owned)}`);
    const rows = getOrInsert(bySignIn, `${idOf(kind)},${asked}`, () => new Map<number, Row>());
    return new Matrix(
      server,
      question,
      rows,
      getOrInsert(users, asked, () => ({})),
    );
  });
}

function blocksOf({ location, limit }: Match): (AccessRules | undefined)[] {
  return limit ? [location, limit] : [location];
}

const knownHandlings = new Map<Handler | undefined, [withoutQueue: string, withQueue: string]>();

/** Equal for operations that fare alike under one Limit. It names what to leave out, so that a new fact counts. */
export function handlingKey(server: Server, action: Action): string {
  const handler = handlerOf(action.operation);
  const [withoutQueue, withQueue] = getOrInsert(knownHandlings, handler, (): [string, string] => {
    const { policy, needsNoQueue, ...checks }: Partial<Handler> = handler ?? {};
    const { offersJob, createsJob, meetsUserList, ...others } = checks;
    return handler ? [` ${Object.keys(others)}`, ` ${Object.keys(checks)}`] : ["unsupported", "unsupported"];
  });
  return server.queues && queueNameOf(action) !== undefined ? withQueue : withoutQueue;
}

function kindOfRequest(server: Server, { action, uri, isServable, form, limit }: Match): string {
  const handler = action.operation === undefined ? "-" : handlingKey(server, action);
  const isMissing = server.queues && queueNameOf(action) !== undefined && !queueFor(server, action);
  const flags = [!limit, isServable, uri?.resource === CONFIG_PATH, isMissing].reduce(
    (bits, is) => 2 * bits + Number(is === true),
    0,
  );
  const page = form ? ` ${form.pageMethod} ${form.guest} ${form.readsDisk}` : "";
  return `${action.method}${flags}${handler}${uri?.host === undefined ? "" : `//${uri.host}`}${page}`;
}

function questionOf(server: Server, match: Match): Question {
  const { action, form } = match;
  const { owned = false, offersJob, meetsUserList } = handlerOf(action.operation) ?? {};
  const blocks = form ? [...blocksOf(form.visit), ...blocksOf(form.sent)] : blocksOf(match);
  const isChecked =
    action.method !== "OPTIONS" && !form?.readsDisk && (!action.operation || handlerOf(action.operation));
  return {
    blocks,
    required: isChecked ? blocks : [],
    // A form's program calls cupsd from the server itself.
    addressed: blocksOf(form?.visit ?? match),
    owned,
    tellsSocket: false,
    queue: (offersJob ?? meetsUserList) ? queueFor(server, action) : undefined,
    answer: (client, { identity }, tls) => {
      const verdict = decide(server, { client, identity, action, tls });
      const { decision, checks } = verdict;
      const reason = decision === "unknown" ? undefined : checks.at(-1)?.reason;
      const refusesScheme = !form && (reason === "no-credentials" || reason === "other-credentials");
      return { decision, verdict, isFinal: decision !== "unknown" && reason !== "encryption", refusesScheme };
    },
  };
}

/** What cupsd answers to one request. */
export function matrixOfRequest(server: Server, action: Action): Matrix {
  const match = matchOf(server, action);
  return tableFor(server, kindOfRequest(server, match), questionOf(server, match));
}

/** The same, but a new job counts only with its document, which may come under another name. */
export function matrixOfEffect(server: Server, action: Action): Matrix {
  if (action.operation !== CREATE_JOB) return matrixOfRequest(server, action);
  const match = matchOf(server, action);
  const creating = questionOf(server, match);
  const sending = matrixOfRequest(server, { ...action, operation: SEND_DOCUMENT });
  const takesDocument = (client: Client, who: IdentityClass): boolean => {
    const row = sending.rowFor(client);
    const { user = "anonymous" } = who.identity;
    const owner: IdentityClass = { ...who, identity: { auth: "none", groups: [], ...who.identity, user, owner: user } };
    const isOpen = row.easiest().passes.some((pass) => !provesUser(pass.who));
    return isOpen || sending.question.answer(client, owner, true).decision === "allow";
  };
  const second = sending.question.blocks.slice(1);
  return tableFor(server, `document ${kindOfRequest(server, match)}`, {
    ...creating,
    blocks: [...creating.blocks, ...second],
    addressed: [...creating.addressed, ...second],
    answer: (client, who, tls) => {
      const answer = creating.answer(client, who, tls);
      return answer.decision === "allow" && !takesDocument(client, who) ? { decision: "deny" } : answer;
    },
  });
}

function attemptAnswer(server: Server, asked: TaskProbe, who: IdentityClass): CellResult {
  // A browser cannot use the socket.
  if (asked.task === "read-logs" && !asked.client.address) return { decision: "unreachable" };
  const { decision, exchanges, failure } = attemptTask(server, asked);
  // On this machine an account proves itself, which is more than a claimed name.
  const hasProved = !provesUser(who) && exchanges.some(({ signIn }) => signIn);
  return {
    decision: decision === "allow" && hasProved ? "authenticate" : decision,
    verdict: failure?.verdict,
    failure,
    // The client turns to TLS by itself.
    isFinal: true,
  };
}

/** What CUPS's own client achieves. */
export function matrixOfTask(server: Server, task: TaskName, target: TaskTarget): Matrix {
  const key = JSON.stringify([task, target.path, target.queue, target.policy]);
  return getOrInsert(memoize(server, tablesOf).byTask, key, () => findTableOfTask(server, task, target));
}

function findTableOfTask(server: Server, task: TaskName, target: TaskTarget): Matrix {
  const matches = actionsOf(server, task, target).map((action) => matchOf(server, action));
  const needed = TASKS[task].requests.find(({ optional }) => !optional) as TaskRequest;
  const first = matchOf(server, actionOf(server, needed, target));
  const addressed = [first.location, ...matches.flatMap(blocksOf)];
  // The Location of the queue decides which kind of password a Policy asks for.
  const ofQueue = matchOf(server, actionOf(server, { method: "POST", path: QUEUE_PATH }, target));
  const kinds = matches.map((match) => kindOfRequest(server, match));
  return tableFor(server, `${task} ${kinds} ${ofQueue.location?.authType}`, {
    blocks: addressed,
    required: [first.location],
    addressed,
    owned: TASKS[task].othersJob === true,
    tellsSocket: true,
    queue: task === "print" ? queueFor(server, { ...ofQueue.action, queue: target.queue }) : undefined,
    answer: (client, who, tls) => attemptAnswer(server, { task, target, client, identity: who.identity, tls }, who),
  });
}
