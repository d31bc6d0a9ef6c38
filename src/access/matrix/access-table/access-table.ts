import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/guards.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import { type ColumnKey, TASKS, type TaskColumn } from "../../../config/catalog/operations/tasks.js";
import { displayLineNumber } from "../../../config/model/document.js";
import { isAccepted } from "../../../config/model/model.js";
import { describeUnreadQueues, effectiveOpPolicy, isShared, type Queue } from "../../../config/model/queues.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { announcedListener, firstNetworkListener, isNetworkListener } from "../../../config/model/settings/binding.js";
import { type Privacy, privacyOf } from "../../../config/model/settings/privacy.js";
import { STRING_TYPE, validateOptions } from "../../../util/arguments.js";
import { mapValues } from "../../../util/collections.js";
import { badOption } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import type { Source } from "../../../util/source.js";
import { asciiLower } from "../../../util/words.js";
import { type AccessRequest, THIS_MACHINE } from "../../decide/request/request.js";
import { listenerFor, roundaboutListener } from "../../decide/server/listeners.js";
import { ACCESS_SHAPE, type AccessOptions, loadServer } from "../../decide/server/load-server.js";
import { acceptCommand, describeUsers, QUEUES_UNCHECKED, shareCommand } from "../../decide/server/queue-text.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { toTaskRequest } from "../../decide/task/task-requests.js";
import { type ClientGroup, clientGroups } from "../classes/client-groups.js";
import { type Choice, policiesInUse, requestFor, requestsFor } from "../core/all-requests.js";
import { withAssumedFacts } from "../core/assumptions.js";
import { worstOpenCell } from "../tasks/open-cells.js";
import { accessTo } from "../tasks/task-permission.js";
import { type Permission, permissionFor } from "./permission.js";

export type Column = ColumnKey;

interface ColumnFacts extends TaskColumn {
  task: TaskName;
  /** The heading on one line. */
  title: string;
}

function columnsOfTasks(): Record<Column, ColumnFacts> {
  const columns = {} as Record<Column, ColumnFacts>;
  for (const task of TASK_NAMES) {
    const { column } = TASKS[task];
    if (column) columns[column.key] = { ...column, task, title: column.heading.join(" ") };
  }
  return columns;
}

/** The fields of a row, and the task that each is about. */
export const COLUMNS: Readonly<Record<Column, ColumnFacts>> = columnsOfTasks();
export const COLUMN_KEYS = Object.keys(COLUMNS) as Column[];

export type AccessRow = { who: string; kind: ClientGroup["kind"]; reachable: boolean } & Record<Column, Permission>;

export interface ListenerSummary {
  /** An IP address, a host name, or the path of a Unix socket. */
  address: string;
  /** Null for a Unix socket. */
  port: number | string | null;
  /** Whether it takes only TLS. */
  tls: boolean;
  /** Whether other machines can reach it. */
  network: boolean;
  line: number | null;
  /** Set when the line is in another file, such as a unit of systemd. */
  file?: string;
}

export interface QueueSummary {
  name: string;
  shared: boolean;
  accepting: boolean;
  /** It takes jobs, and prints none. */
  stopped: boolean;
  /** Such as "anybody" or "only ann or @staff". */
  users: string;
  policy: string;
  /** The commands that would have it take jobs from the network. */
  cures: string[][];
}

/** They belong to no task, since CUPS's own file does not guard them. */
const ALSO_OPEN = ["Create-Printer-Subscriptions", "Set-Printer-Attributes"] as const;
export type AlsoOpen = (typeof ALSO_OPEN)[number];

export interface AccessTable {
  accepted: boolean;
  /** What @SYSTEM stands for. Null if unknown: the examples then make a group up. */
  systemGroups: string[] | null;
  /** The policy of the printer that the table is about. */
  policy: string;
  otherPolicies: string[];
  jobPrivacy: Privacy;
  /** From printers.conf and classes.conf. Each cell then tells of the most open of these. Null if they were not read. */
  queues: QueueSummary[] | null;
  /** Those that really open, in the order of the file. */
  listeners: ListenerSummary[];
  /** The port that DNS-SD tells clients. Null if nothing is announced. */
  announcedPort: number | string | null;
  /** What CUPS's own file leaves open too, and network clients can do here without a password. */
  alsoOpen: AlsoOpen[];
  /** What the answers leave out or take for granted. */
  unchecked: string[];
  rows: AccessRow[];
}

function summaryOf({ model }: Server, queue: Queue): QueueSummary {
  const { name, accepting, stopped } = queue;
  const shared = isShared(queue, model);
  const policy = effectiveOpPolicy(queue, model)?.name ?? defaultPolicyOf(model).name;
  const cures = [
    ...(shared || queue.forwards || !firstNetworkListener(model) ? [] : [shareCommand(queue)]),
    ...(accepting ? [] : [acceptCommand(queue)]),
  ];
  return { name, shared, accepting, stopped, users: describeUsers(queue), policy, cures };
}

function listenersOf(server: Server): ListenerSummary[] {
  return server.binding.open.map((socket) => ({
    address: socket.host,
    port: socket.scope === "socket" ? null : socket.port,
    tls: socket.tls,
    network: isNetworkListener(socket),
    line: displayLineNumber(socket.entry.statement.document, socket.entry.statement.node.line),
    ...(socket.entry.statement.document.includedAs ? { file: socket.entry.statement.document.includedAs } : {}),
  }));
}

function queuesChosen({ queues }: Server, name: string | undefined): Queue[] | undefined {
  if (name === undefined) return queues && [...queues.values()];
  const queue = queues?.get(asciiLower(name));
  if (queue) return [queue];
  throw badOption(`No printers.conf or classes.conf that can be read has a queue ${quote(name)}.`);
}

/** A task as the clients of a row would try it, as an administrator where that is usually needed. */
export function usualRequest(server: Server, { clients }: ClientGroup, task: TaskName): AccessRequest {
  const [client = THIS_MACHINE] = clients;
  const identity = TASKS[task].everyday ? {} : { user: "someone", groups: server.systemGroups?.slice(0, 1) };
  return toTaskRequest(server, { task, target: {}, client, identity, tls: false });
}

function isOpenToStrangers(server: Server, name: AlsoOpen, choice: Choice): boolean {
  const targets = (choice.queue ?? choice.policy) === undefined ? policiesInUse(server) : [choice];
  return worstOpenCell(server, requestsFor([codeOf(name)], targets), { below: "any-password" }) !== undefined;
}

export function tableOn(known: Server, choice: Choice, groups?: readonly ClientGroup[]): AccessTable {
  const server = withAssumedFacts(known);
  const queues = queuesChosen(known, choice.queue);
  const policy = policyFor(server, requestFor(codeOf("Print-Job"), choice));
  if (choice.policy !== undefined && asciiLower(choice.policy) !== asciiLower(policy.name))
    throw badOption(`The file has no policy ${quote(choice.policy)}.`);
  const privacy = privacyOf(policy, "Job", server.traits);
  const everybody = groups ?? clientGroups(server);
  const isReached = ({ clients }: ClientGroup): boolean => clients.some((client) => listenerFor(server, client, true));
  const rows = everybody.map((who): AccessRow => {
    const cells = mapValues(COLUMNS, ({ task }) => permissionFor(task, accessTo(server, task, who.clients, choice)));
    const row = { who: who.label, kind: who.kind, reachable: isReached(who), ...cells };
    return row.seeJobs.allowed === true ? { ...row, seeJobs: { ...row.seeJobs, hidden: privacy.hidden } } : row;
  });
  const cutOff = everybody.filter((who) => !isReached(who)).flatMap(({ clients }) => clients);
  const roundabout = cutOff.map((client) => roundaboutListener(server, client)).find(Boolean);
  return {
    accepted: isAccepted(server.model),
    systemGroups: known.systemGroups ?? null,
    policy: policy.name,
    otherPolicies: [...server.model.policies.values()].map(({ name }) => name).filter((name) => name !== policy.name),
    jobPrivacy: privacy,
    queues: queues?.map((queue) => summaryOf(server, queue)) ?? null,
    listeners: listenersOf(server),
    announcedPort: announcedListener(server.model)?.port ?? null,
    alsoOpen: ALSO_OPEN.filter((name) => isOpenToStrangers(server, name, choice)),
    unchecked: [
      ...(roundabout
        ? [`routes. Where a row has no listener, a client that can reach ${roundabout.host} still connects.`]
        : []),
      ...(known.queues ? describeUnreadQueues(known.queues) : [QUEUES_UNCHECKED]),
    ],
    rows,
  };
}

/** Who can do what on a printer that has the given policy, or the default one. */
export function accessTable(
  source: Source,
  given: AccessOptions & { policy?: string; queue?: string } = {},
): AccessTable {
  const options = validateOptions("The options", given, { ...ACCESS_SHAPE, policy: STRING_TYPE, queue: STRING_TYPE });
  return tableOn(loadServer(source, options), { policy: options.policy, queue: options.queue });
}
