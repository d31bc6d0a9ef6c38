// An exposure is a block that lets somebody do a task with less than CUPS's own file asks for.
// A <Limit Pause-Printer> with no Require is one, if some Location lets a network client reach it.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import {
  primaryTaskOf,
  type StockUsers,
  SUPPORTED_OPERATIONS,
  type TaskName,
} from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { AccessRules, Policy } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { groupBy, memoize, type NonEmpty } from "../../../util/collections.js";
import type { RequestAction } from "../../decide/request/request.js";
import { limitIn, type Server } from "../../decide/server/server.js";
import { type AuthLevel, requiresLess } from "../classes/identity-classes.js";
import { type OperationRequest, requestsByPolicy } from "../core/all-requests.js";
import type { Cell } from "../core/cells.js";
import { minAuthLevelOf } from "../core/matrix.js";
import { type OpenCellQuery, worstOpenCell } from "./open-cells.js";
import { usersCountedFor } from "./task-permission.js";

/** Requests that meet one block, and that one change would guard. */
interface BlockRequests {
  /** Undefined if the requests are for a file, such as a log or cupsd.conf. */
  policy: Policy | undefined;
  /** The rules of the Limit, or for a file those of its Location. */
  rules: AccessRules | undefined;
  actions: readonly RequestAction[];
}

export interface Exposure extends BlockRequests {
  task: TaskName;
  /** The query that found the exposure, for asking again after a change. */
  query: OpenCellQuery;
  /** The cell in which the most clients need the least. */
  worstCell: Cell;
}

export interface ExposureFilter {
  /** Looks at this machine instead of the network. */
  local?: boolean;
  /** Selects the Limits to look at, or for a file the Locations. */
  isWanted?: (rules: AccessRules | undefined) => boolean;
}

const CANCEL_MY_JOBS = codeOf("Cancel-My-Jobs");

/** Cancel-My-Jobs is left out: it takes a claimed name under any Limit without a password, as in CUPS's own file. */
function taskOfRequest({ operation }: OperationRequest): TaskName | undefined {
  return operation === CANCEL_MY_JOBS ? undefined : primaryTaskOf(operation);
}

/** The requests that one Policy decides, by the task that they are meant for. */
interface PolicyRequests {
  policy: Policy;
  byTask: Map<TaskName | undefined, OperationRequest[]>;
}

function groupByTask(server: Server): PolicyRequests[] {
  return [...requestsByPolicy(server)].map(([policy, requests]) => ({
    policy,
    byTask: groupBy(requests, taskOfRequest),
  }));
}

/** Groups by Limit, and then by whom CUPS's own file gives the operation to, since those get different suggestions. */
function groupByLimit(server: Server, policy: Policy, requests: readonly OperationRequest[]): BlockRequests[] {
  const limitKey = ({ operation }: OperationRequest): AccessRules | AuthLevel | undefined => {
    const limit = limitIn(policy, operation);
    // The built-in policy is replaced as a whole, so its Limits differ only in what they ask for.
    return policy.builtIn ? minAuthLevelOf(server, limit) : limit;
  };
  const stockUsersOf = ({ operation }: OperationRequest): StockUsers | undefined =>
    SUPPORTED_OPERATIONS.get(operation)?.stockUsers;
  return [...groupBy(requests, limitKey).values()]
    .flatMap((limitRequests) => [...groupBy(limitRequests, stockUsersOf).values()])
    .map((actions) => ({ policy, rules: limitIn(policy, actions[0].operation), actions }));
}

/**
 * The requests of some tasks, by the block that has to guard them. Every Policy counts, since a queue may be given
 * any.
 */
function requestsByBlock(server: Server, tasks: readonly TaskName[]): BlockRequests[] {
  const fileRequests = tasks.flatMap((task) => TASKS[task].files?.requests ?? []);
  const byLocation = groupBy(fileRequests, ({ path, method }) => server.locations.forRequest(path, method));
  const locations = [...byLocation].map(([rules, actions]) => ({ policy: undefined, rules, actions }));
  const limits = memoize(server, groupByTask).flatMap(({ policy, byTask }) => {
    const requests = tasks.flatMap((task) => byTask.get(task) ?? []);
    return groupByLimit(server, policy, requests);
  });
  return [...locations, ...limits];
}

/**
 * The blocks that let somebody do one of the tasks with less than the auth level `below`. The first task decides which
 * users count.
 */
export function findExposures(
  server: Server,
  tasks: Readonly<NonEmpty<TaskName>>,
  below: AuthLevel,
  { local = false, isWanted = () => true }: ExposureFilter = {},
): Exposure[] {
  if (!local && !firstNetworkListener(server.model)) return [];
  const query: OpenCellQuery = { below, users: usersCountedFor(tasks[0]), local };
  const asksTooLittle = ({ rules }: BlockRequests): boolean => requiresLess(minAuthLevelOf(server, rules), below);
  const blocks = requestsByBlock(server, tasks).filter((block) => asksTooLittle(block) && isWanted(block.rules));
  return blocks.flatMap((block): Exposure[] => {
    const worstCell = worstOpenCell(server, block.actions, query);
    if (!worstCell) return [];
    const task = primaryTaskOf(worstCell.action.operation) ?? tasks[0];
    return [{ task, query, worstCell, ...block }];
  });
}

export function operationsIn({ actions }: Exposure): number[] {
  return actions.flatMap(({ operation }) => operation ?? []);
}
