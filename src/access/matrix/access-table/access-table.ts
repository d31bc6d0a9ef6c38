// The access table is the summary of the access matrix that `cupsconf access`, doctor and the page show. It has a row
// for each group of clients and a column for each task. A cell is the least that those clients need for the task
// (permission.ts). This file builds the table as data; cell-text.ts, table-notes.ts and access-table-text.ts word it.
//
// For example, "Port 631" with "Allow 192.0.2.0/24" in <Location /> gives a row "192.0.2.0/24", whose `print` cell has
// `allowed: true` and `auth: null`.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { type ColumnKey, TASKS, type TaskColumn } from "../../../config/catalog/operations/tasks.js";
import { displayLineNumber } from "../../../config/model/document.js";
import { isAccepted } from "../../../config/model/model.js";
import { readablePolicyName } from "../../../config/model/policy-names.js";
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
import { type AccessRequest, LOOPBACK_CLIENT } from "../../decide/request/request.js";
import { listenerFor, listenerOnOtherNetwork } from "../../decide/server/listeners.js";
import { ACCESS_OPTION_TYPES, type AccessOptions, loadServer } from "../../decide/server/load-server.js";
import { acceptCommand, describeQueueUsers, QUEUES_UNCHECKED, shareCommand } from "../../decide/server/queue-text.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { taskToAccessRequest } from "../../decide/task/task-requests.js";
import { type ClientGroup, clientGroups } from "../classes/client-groups.js";
import { policiesInUse, type QueueOrPolicy, requestFor, requestsFor } from "../core/all-requests.js";
import { withAssumedFacts } from "../core/assumptions.js";
import { worstOpenCell } from "../tasks/open-cells.js";
import { taskAccessOf } from "../tasks/task-permission.js";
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

/** The columns, by the name of their field in a row. */
export const COLUMNS: Readonly<Record<Column, ColumnFacts>> = columnsOfTasks();
export const COLUMN_KEYS = Object.keys(COLUMNS) as Column[];

export type AccessRow = { who: string; kind: ClientGroup["kind"]; reachable: boolean } & Record<Column, Permission>;

export interface ListenerSummary {
  /** An IP address, a host name, or the path of a Unix socket. */
  address: string;
  /** Null for a Unix socket. */
  port: number | string | null;
  /** True if the listener takes only TLS. */
  tls: boolean;
  /** True if other machines can reach the listener. */
  network: boolean;
  line: number | null;
  /** Set when the line is in another file, such as a unit of systemd. */
  file?: string;
}

export interface QueueSummary {
  name: string;
  shared: boolean;
  accepting: boolean;
  /** A stopped queue takes jobs, and prints none. */
  stopped: boolean;
  /**
   * Who may use the queue: "anybody" if it has no AllowUser or DenyUser, or else a text such as "only ann or @staff".
   */
  users: string;
  policy: string;
  /** The commands that would make the queue take jobs from the network. */
  cures: string[][];
}

/** Operations that the notes mention. They belong to no task, since CUPS's own file does not guard them. */
const ALSO_OPEN = ["Create-Printer-Subscriptions", "Set-Printer-Attributes"] as const;
export type AlsoOpen = (typeof ALSO_OPEN)[number];

export interface AccessTable {
  accepted: boolean;
  /** The groups that @SYSTEM stands for. Null if they are unknown; the examples then use an assumed group. */
  systemGroups: string[] | null;
  /** The policy of the printer that the table is about. */
  policy: string;
  otherPolicies: string[];
  jobPrivacy: Privacy;
  /**
   * The queues of printers.conf and classes.conf. Each cell is for the most open one. Null if the files were not read.
   */
  queues: QueueSummary[] | null;
  /** The listeners that cupsd can open, in the order of the file. */
  listeners: ListenerSummary[];
  /** The port that DNS-SD tells clients. Null if nothing is announced. */
  announcedPort: number | string | null;
  /** Operations outside any task that network clients can use without a password, as they can with CUPS's own file. */
  alsoOpen: AlsoOpen[];
  /** The facts that were left out or assumed, each worded to follow "Not checked: ". */
  unchecked: string[];
  rows: AccessRow[];
}

/** The value of `QueueSummary.users` for a queue without a list. The summary is public, and has no other field for that. */
const NO_USER_LIST = "anybody";

export function hasUserList({ users }: QueueSummary): boolean {
  return users !== NO_USER_LIST;
}

function summaryOf({ model }: Server, queue: Queue): QueueSummary {
  const { name, accepting, stopped } = queue;
  const shared = isShared(queue, model);
  const policy = effectiveOpPolicy(queue, model)?.name ?? defaultPolicyOf(model).name;
  const users = queue.users.length > 0 ? describeQueueUsers(queue) : NO_USER_LIST;
  const commands: string[][] = [];
  if (!shared && !queue.forwards && firstNetworkListener(model)) commands.push(shareCommand(queue));
  if (!accepting) commands.push(acceptCommand(queue));
  return { name, shared, accepting, stopped, users, policy, cures: commands };
}

function listenersOf(server: Server): ListenerSummary[] {
  return server.binding.open.map((socket) => {
    const { document, node } = socket.entry.statement;
    return {
      address: socket.host,
      port: socket.scope === "socket" ? null : socket.port,
      tls: socket.tls,
      network: isNetworkListener(socket),
      line: displayLineNumber(document, node.line),
      ...(document.includedAs ? { file: document.includedAs } : {}),
    };
  });
}

function chosenQueues({ queues }: Server, name: string | undefined): Queue[] | undefined {
  if (name === undefined) return queues && [...queues.values()];
  const queue = queues?.get(asciiLower(name));
  if (queue) return [queue];
  throw badOption(`No printers.conf or classes.conf that can be read has a queue ${quote(name)}.`);
}

/**
 * The request that a row's clients would send for a task. For a task of administration, the user is an administrator.
 */
export function usualRequest(server: Server, { clients }: ClientGroup, task: TaskName): AccessRequest {
  const [client = LOOPBACK_CLIENT] = clients;
  const identity = TASKS[task].isForUsers ? {} : { user: "someone", groups: server.systemGroups?.slice(0, 1) };
  return taskToAccessRequest(server, { task, target: {}, client, identity, tls: false });
}

function isOpenWithoutPassword(server: Server, name: AlsoOpen, choice: QueueOrPolicy): boolean {
  const targets = (choice.queue ?? choice.policy) === undefined ? policiesInUse(server) : [choice];
  return worstOpenCell(server, requestsFor([codeOf(name)], targets), { below: "any-password" }) !== undefined;
}

/** Builds the table for the chosen queue or policy. Its rows are `groups`, or else every group that the file distinguishes. */
export function tableOn(known: Server, choice: QueueOrPolicy, groups?: readonly ClientGroup[]): AccessTable {
  const server = withAssumedFacts(known);
  const queues = chosenQueues(known, choice.queue);
  const policy = policyFor(server, requestFor(codeOf("Print-Job"), choice));
  const policyName = readablePolicyName(policy);
  if (choice.policy !== undefined && asciiLower(choice.policy) !== asciiLower(policyName))
    throw badOption(`The file has no policy ${quote(choice.policy)}.`);
  const privacy = privacyOf(policy, "Job", server.traits);
  const rowGroups = groups ?? clientGroups(server);
  const isReachable = ({ clients }: ClientGroup): boolean =>
    clients.some((client) => listenerFor(server, client, true));
  const rows = rowGroups.map((group): AccessRow => {
    const cells = mapValues(COLUMNS, ({ task }) =>
      permissionFor(task, taskAccessOf(server, task, group.clients, choice)),
    );
    const row = { who: group.label, kind: group.kind, reachable: isReachable(group), ...cells };
    return row.seeJobs.allowed === true ? { ...row, seeJobs: { ...row.seeJobs, hidden: privacy.hidden } } : row;
  });
  const unreachableClients = rowGroups.filter((group) => !isReachable(group)).flatMap(({ clients }) => clients);
  const roundabout = unreachableClients.map((client) => listenerOnOtherNetwork(server, client)).find(Boolean);
  return {
    accepted: isAccepted(server.model),
    systemGroups: known.systemGroups ?? null,
    policy: policyName,
    otherPolicies: [...server.model.policies.values()].map(readablePolicyName).filter((name) => name !== policyName),
    jobPrivacy: privacy,
    queues: queues?.map((queue) => summaryOf(server, queue)) ?? null,
    listeners: listenersOf(server),
    announcedPort: announcedListener(server.model)?.port ?? null,
    alsoOpen: ALSO_OPEN.filter((name) => isOpenWithoutPassword(server, name, choice)),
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
  const options = validateOptions("The options", given, {
    ...ACCESS_OPTION_TYPES,
    policy: STRING_TYPE,
    queue: STRING_TYPE,
  });
  return tableOn(loadServer(source, options), { policy: options.policy, queue: options.queue });
}
