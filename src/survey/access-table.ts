import { ACCESS_SHAPE, type AccessOptions, loadServer } from "../access/explain.js";
import { listenerFor, roundaboutListener } from "../access/listeners.js";
import { acceptCommand, describeUsers, shareCommand } from "../access/queue-advice.js";
import { type AccessRequest, type Action, THIS_MACHINE, toRequest } from "../access/request.js";
import { asBytes, escapePath } from "../access/request-path.js";
import { policyFor, QUEUES_UNCHECKED, type Server, withSystemGroup } from "../access/server.js";
import { CONFIG_PATH, codeOf } from "../catalog/operations.js";
import { listensOnNetwork } from "../model/binding.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import { isAccepted } from "../model/model.js";
import { type Privacy, privacyOf } from "../model/privacy.js";
import { describeUnseen, isShared, ownPolicyOf, type Queue } from "../model/queues.js";
import { checked, TEXT } from "../text/arguments.js";
import { mapValues, unique } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import type { Source } from "../text/source.js";
import { fold, quote } from "../text/words.js";
import { type Audience, audiences } from "./audiences.js";
import { indexesOf } from "./client-classes.js";
import { ease, type Permission, permissionAt } from "./permission.js";
import { bareName, detoursTo, type Way, waysIn } from "./ways-in.js";

export const ACTIVITIES = ["print", "seeJobs", "managePrinters", "readLogs", "changeConfig"] as const;
export type Activity = (typeof ACTIVITIES)[number];

export const ACTIVITY_TITLES: Readonly<Record<Activity, string>> = {
  print: "Print",
  seeJobs: "See jobs",
  managePrinters: "Manage printers",
  readLogs: "Read logs",
  changeConfig: "Change config",
};

const ACTIONS: Readonly<Record<Activity, Action>> = {
  print: { method: "POST", path: "/printers/", operation: codeOf("Print-Job") },
  seeJobs: { method: "POST", path: "/", operation: codeOf("Get-Jobs") },
  managePrinters: { method: "POST", path: "/admin/", operation: codeOf("CUPS-Add-Modify-Printer") },
  readLogs: { method: "GET", path: "/admin/log/error_log" },
  changeConfig: { method: "PUT", path: CONFIG_PATH },
};

export type AccessRow = { who: string; reachable: boolean } & Record<Activity, Permission>;

export interface QueueSummary {
  name: string;
  shared: boolean;
  accepting: boolean;
  /** Such as "anybody" or "only ann or @staff". */
  users: string;
  policy: string;
  /** The commands that would have it take jobs from the network. */
  cures: string[][];
}

export interface AccessTable {
  accepted: boolean;
  /** What @SYSTEM stands for. Null if unknown: the examples then make a group up. */
  systemGroups: string[] | null;
  /** The policy of the printer that the table is about. */
  policy: string;
  otherPolicies: string[];
  jobPrivacy: Privacy;
  /** From printers.conf and classes.conf. Print then tells of the most open of these. Null if they were not read. */
  queues: QueueSummary[] | null;
  /** What the answers leave out or take for granted. */
  unchecked: string[];
  rows: AccessRow[];
}

function easiestWay(server: Server, action: Action, detours: readonly Action[], { clients }: Audience): Permission {
  let best = permissionAt(server, action, clients);
  for (const detour of detours) {
    if (best.auth === null && best.allowed === true && best.encryption === "optional") break;
    const other = permissionAt(server, detour, clients);
    if (ease(other) > ease(best)) best = { ...other, ...(detour.form ? { form: detour.form } : { path: detour.path }) };
  }
  return best;
}

function summaryOf({ model }: Server, queue: Queue): QueueSummary {
  const { name, accepting } = queue;
  const shared = isShared(queue, model);
  const policy = ownPolicyOf(queue, model)?.name ?? defaultPolicyOf(model).name;
  const cures = [
    ...(shared || !listensOnNetwork(model) ? [] : [shareCommand(queue)]),
    ...(accepting ? [] : [acceptCommand(queue)]),
  ];
  return { name, shared, accepting, users: describeUsers(queue), policy, cures };
}

function printingTo({ kind, name }: Queue): Action {
  const path = `/${kind === "class" ? "classes" : "printers"}/${escapePath(asBytes(name))}`;
  return { ...ACTIONS.print, path, queue: name };
}

function queueWays(server: Server, queues: readonly Queue[]): Way[] {
  const required = server.model.sections.flatMap(({ terms }) => terms?.names.map(({ name }) => bareName(name)) ?? []);
  const matters = new Set(["root", ...required]);
  // Of a user or group that only queues name, it counts only that there is one.
  const blurred = (name: string): string => (matters.has(bareName(name)) ? name : name.replace(/[^@]+/g, "*"));
  return queues.map((queue) => {
    const action = printingTo(queue);
    const { shared, accepting, policy } = summaryOf(server, queue);
    const users = queue.deniesUsers ? queue.users : queue.users.map(blurred);
    const kind = JSON.stringify([shared, accepting, policy, queue.needsKerberos, queue.deniesUsers, users]);
    return { action, terms: server.locations.forRequest(action.path, "POST"), kind };
  });
}

function queuesChosen({ queues }: Server, name: string | undefined): Queue[] | undefined {
  if (name === undefined) return queues && [...queues.values()];
  const queue = queues?.get(fold(name));
  if (queue) return [queue];
  throw new CupsconfError(
    "invalid-option",
    `No printers.conf or classes.conf that can be read has a queue ${quote(name)}.`,
  );
}

function rowsOf(server: Server): Audience[] {
  const checkpoints = [
    { server, terms: undefined },
    ...server.model.sections.flatMap(({ terms }) => (terms ? [{ server, terms }] : [])),
  ];
  return audiences(server, unique(indexesOf(checkpoints)));
}

/** For each row, the requests that its clients would try, as an administrator where that is usually needed. */
export function usualRequests(server: Server): Record<Activity, AccessRequest>[] {
  const [queue] = server.queues?.values() ?? [];
  const administrator = { user: "someone", groups: server.systemGroups?.slice(0, 1) };
  return rowsOf(server).map(({ clients: [client = THIS_MACHINE] }) =>
    mapValues(ACTIONS, (action) => {
      const isEveryday = action === ACTIONS.print || action === ACTIONS.seeJobs;
      const identity = isEveryday ? {} : administrator;
      return toRequest({
        client,
        action: action === ACTIONS.print && queue ? printingTo(queue) : action,
        identity,
        tls: !isEveryday,
      });
    }),
  );
}

export function tableOn(known: Server, choice: Pick<Action, "policy" | "queue">): AccessTable {
  const server = withSystemGroup(known);
  const queues = queuesChosen(server, choice.queue);
  const policy = policyFor(server, { ...ACTIONS.print, ...choice });
  if (choice.policy !== undefined && fold(choice.policy) !== fold(policy.name))
    throw new CupsconfError("invalid-option", `The file has no policy ${quote(choice.policy)}.`);
  const columnFor = (usual: Action): ((who: Audience) => Permission) => {
    const actionsOf = usual === ACTIONS.print && queues?.length ? waysIn(server, queueWays(server, queues)) : undefined;
    const detoursOf = detoursTo(server, usual);
    const concern = (action: Action, { queue = choice.queue }: Action): Action =>
      action.operation === undefined ? action : { ...action, policy: choice.policy, queue };
    return (who) => {
      const detours = detoursOf(who);
      const ways = (actionsOf?.(who) ?? [usual]).map((action) =>
        easiestWay(
          server,
          concern(action, action),
          detours.map((detour) => concern(detour, action)),
          who,
        ),
      );
      return ways.reduce((best, way) => (ease(way) > ease(best) ? way : best));
    };
  };
  const columns = mapValues(ACTIONS, columnFor);
  const privacy = privacyOf(policy, "Job", server.traits);
  const everybody = rowsOf(server);
  const isReached = ({ clients }: Audience): boolean => clients.some((client) => listenerFor(server, client, true));
  const rows = everybody.map((who): AccessRow => {
    const row = { who: who.label, reachable: isReached(who), ...mapValues(columns, (column) => column(who)) };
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
    unchecked: [
      ...(roundabout
        ? [`routes. Where a row has no listener, a client that can reach ${roundabout.host} still connects.`]
        : []),
      ...(server.queues ? describeUnseen(server.queues) : [QUEUES_UNCHECKED]),
    ],
    rows,
  };
}

/** Who can do what on a printer that has the given policy, or the default one. */
export function accessTable(
  source: Source,
  given: AccessOptions & { policy?: string; queue?: string } = {},
): AccessTable {
  const options = checked("The options", given, { ...ACCESS_SHAPE, policy: TEXT, queue: TEXT });
  return tableOn(loadServer(source, options), { policy: options.policy, queue: options.queue });
}
