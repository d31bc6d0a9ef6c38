// Every table of one server, remembered by the terms that it was worked out from.

import {
  type Action,
  actionOf,
  actionsOf,
  attemptTask,
  type Client,
  decide,
  type Match,
  matchOf,
  queueFor,
  queueNameOf,
  type Server,
  type TaskProbe,
  type TaskTarget,
} from "../../access/index.js";
import {
  CONFIG_PATH,
  codeOf,
  handlerOf,
  QUEUE_PATH,
  TASKS,
  type TaskName,
  type TaskRequest,
} from "../../catalog/index.js";
import { ownPolicyOf, type Queue, type Terms } from "../../model/index.js";
import { derive, numbering, obtain } from "../../text/index.js";
import { type IdentityClass, provesUser } from "../classes/identity-classes.js";
import type { Answer } from "./row.js";
import { type Question, type SharedRows, Table } from "./table.js";

const [CREATE_JOB, SEND_DOCUMENT] = ["Create-Job", "Send-Document"].map(codeOf);

class Tables {
  readonly idOf = numbering<unknown>();
  readonly signIns = new Map<Terms | undefined, number>();
  readonly queueKinds = new Map<Queue, number>();
  readonly byBlocks = new Map<string, Table>();
  readonly bySignIn = new Map<string, SharedRows>();
}

const tablesOf = (): Tables => new Tables();

/** Equal for blocks that differ only in whom they admit. It names what to leave out, so that a new term counts. */
export function signInOf(server: Server, terms: Terms | undefined): number {
  const { signIns, idOf } = derive(server, tablesOf);
  return obtain(signIns, terms, () => {
    if (!terms) return -1;
    const { section, setBy, copied, order, allow, deny, names, ...rest } = terms;
    const users = names.map(({ name, corrupt, entry }) => (corrupt ? entry.statement.node.line : name));
    return idOf(JSON.stringify([rest, users]));
  });
}

/** Equal for queues that take jobs from the same people. */
export function kindOfQueue(server: Server, queue: Queue | undefined): number {
  const { queueKinds, idOf } = derive(server, tablesOf);
  if (!queue) return -1;
  return obtain(queueKinds, queue, () => {
    const { name, setBy, policies, backend, ...rest } = queue;
    return idOf(JSON.stringify([rest, ownPolicyOf(queue, server.model)?.name]));
  });
}

/** `kind` is equal for questions that are the same but for their blocks and their queue. */
function tableFor(server: Server, kind: string, question: Question): Table {
  const { idOf, byBlocks, bySignIn } = derive(server, tablesOf);
  const { blocks, queue } = question;
  const about = `${kind} ${kindOfQueue(server, queue)}`;
  return obtain(byBlocks, `${about} ${blocks.map(idOf)}`, () => {
    const key = `${about} ${blocks.map((terms) => signInOf(server, terms))}`;
    const shared = obtain(bySignIn, key, (): SharedRows => ({ rows: new Map() }));
    return new Table(server, question, shared);
  });
}

function blocksOf({ location, limit }: Match): (Terms | undefined)[] {
  return limit ? [location, limit] : [location];
}

function kindOfRequest(server: Server, { action, uri, isServable, form, limit }: Match): string {
  const { idOf } = derive(server, tablesOf);
  const handler = action.operation === undefined ? "" : idOf(handlerOf(action.operation));
  const isMissing = server.queues && queueNameOf(action) !== undefined && !queueFor(server, action);
  const page = form ? `${form.pageMethod} ${form.guest} ${form.readsDisk}` : "";
  const isConfig = uri?.resource === CONFIG_PATH;
  return `${action.method} ${handler} ${!limit} ${isServable} ${isConfig} ${uri?.host} ${isMissing} ${page}`;
}

function questionOf(server: Server, match: Match): Question {
  const { action, form } = match;
  const { owned = false, offersJob, meetsUserList } = handlerOf(action.operation) ?? {};
  return {
    blocks: form ? [...blocksOf(form.visit), ...blocksOf(form.sent)] : blocksOf(match),
    // A form's program calls cupsd from the server itself.
    addressed: blocksOf(form?.visit ?? match),
    owned,
    queue: (offersJob ?? meetsUserList) ? queueFor(server, action) : undefined,
    answer: (client, { identity }, tls) => {
      const verdict = decide(server, { client, identity, action, tls });
      return { decision: verdict.decision, verdict };
    },
  };
}

/** What cupsd answers to one request. */
export function tableOfRequest(server: Server, action: Action): Table {
  const match = matchOf(server, action);
  return tableFor(server, kindOfRequest(server, match), questionOf(server, match));
}

/** The same, but a new job counts only with its document, which may come under another name. */
export function tableOfEffect(server: Server, action: Action): Table {
  if (action.operation !== CREATE_JOB) return tableOfRequest(server, action);
  const match = matchOf(server, action);
  const creating = questionOf(server, match);
  const sending = tableOfRequest(server, { ...action, operation: SEND_DOCUMENT });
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

function attemptAnswer(server: Server, asked: TaskProbe, who: IdentityClass): Answer {
  // A browser cannot use the socket.
  if (asked.task === "read-logs" && !asked.client.address) return { decision: "unreachable" };
  const { decision, exchanges, failure } = attemptTask(server, asked);
  // On this machine an account proves itself, which is more than a claimed name.
  const hasProved = !provesUser(who) && exchanges.some(({ signIn }) => signIn);
  return {
    decision: decision === "allow" && hasProved ? "authenticate" : decision,
    verdict: failure?.verdict,
    failure,
  };
}

/** What CUPS's own client achieves. */
export function tableOfTask(server: Server, task: TaskName, target: TaskTarget): Table {
  const matches = actionsOf(server, task, target).map((action) => matchOf(server, action));
  const needed = TASKS[task].requests.find(({ optional }) => !optional) as TaskRequest;
  const first = matchOf(server, actionOf(server, needed, target));
  const addressed = [first.location, ...matches.flatMap(blocksOf)];
  // The Location of the queue decides which kind of password a Policy asks for.
  const ofQueue = matchOf(server, actionOf(server, { method: "POST", path: QUEUE_PATH }, target));
  const kinds = matches.map((match) => kindOfRequest(server, match));
  return tableFor(server, `${task} ${kinds} ${ofQueue.location?.authType}`, {
    blocks: addressed,
    addressed,
    owned: TASKS[task].othersJob === true,
    queue: task === "print" ? queueFor(server, { ...ofQueue.action, queue: target.queue }) : undefined,
    answer: (client, who, tls) => attemptAnswer(server, { task, target, client, identity: who.identity, tls }, who),
  });
}
