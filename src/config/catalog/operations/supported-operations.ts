// The IPP operations that cupsd implements: the checks that ipp.c makes for each, whom the stock cupsd.conf lets use
// it, and which tasks it does. Pause-Printer, for example, is checked against its queue's Policy, is for
// administrators, and does the task pause-queue.

import { codeOf } from "./operations.js";

/** The things that people do with a print server. tasks.ts describes each. A later release may add more. */
export const TASK_NAMES = [
  "print",
  "list-jobs",
  "cancel-job",
  "change-job",
  "read-document",
  "pause-queue",
  "add-printer",
  "read-logs",
  "change-config",
] as const;
export type TaskName = (typeof TASK_NAMES)[number];

/** What ipp.c checks for an operation. Operations with equal checks get the same decisions under one Limit. */
export interface OperationChecks {
  /** Which Policy applies: that of the queue, or DefaultPolicy whatever the queue's is. */
  policy: "printer" | "server";
  /** The operation is about a job or a subscription, so @OWNER can match. */
  hasOwner?: true;
  /** The operation goes through validate_user, which turns every refusal into 401 or 403. */
  usesValidateUser?: true;
  /** The operation submits or validates a job, so the queue has to exist, and may ask for Kerberos. */
  submitsJob?: true;
  /** The operation creates a job, so the queue has to be shared and accepting. */
  createsJob?: true;
  /** The queue's list of users applies. check_quotas reads it, for add_job and also for start_printer. */
  checksQueueUsers?: true;
  /** Only a client on the server itself may send the operation. */
  localOnly?: true;
  /** The operation may also be sent for no queue, or for one that does not exist yet. DefaultPolicy then applies. */
  isQueueOptional?: true;
}

/**
 * Whom the default Policy of the stock cupsd.conf lets through, from the most people to the fewest. named-owner: whoever
 * claims the name of the owner or of an administrator. proved-owner: the same people, with their password.
 * This is for Debian 12. From 2.4.20 on, cupsd also keeps Set-Printer-Attributes for administrators.
 */
export const STOCK_USERS = ["anybody", "named-owner", "proved-owner", "administrators"] as const;
export type StockUsers = (typeof STOCK_USERS)[number];

/** The facts about one operation that cupsd implements. */
export interface SupportedOperation {
  checks: OperationChecks;
  stockUsers: StockUsers;
  /** The tasks that the operation can do. The first is the one that it is meant for. */
  tasks: readonly TaskName[];
}

const ON_QUEUE: OperationChecks = { policy: "printer" };
const ON_SERVER: OperationChecks = { policy: "server" };
const ON_QUEUE_OR_SERVER: OperationChecks = { policy: "printer", isQueueOptional: true };
const WITH_OWNER: OperationChecks = { policy: "printer", hasOwner: true };
const THROUGH_VALIDATE_USER: OperationChecks = { policy: "printer", hasOwner: true, usesValidateUser: true };

/** Operations that have the same facts. */
interface OperationGroup {
  /** Separated by spaces. */
  names: string;
  checks: OperationChecks;
  users: StockUsers;
  tasks?: readonly TaskName[];
}

/** The order matters: messages and examples take a task's operations in this order. */
const GROUPS: readonly OperationGroup[] = [
  {
    names: "Print-Job Create-Job",
    checks: { policy: "printer", submitsJob: true, createsJob: true, checksQueueUsers: true },
    users: "anybody",
    tasks: ["print"],
  },
  { names: "Validate-Job", checks: { policy: "printer", submitsJob: true }, users: "anybody" },
  { names: "Get-Jobs", checks: ON_QUEUE_OR_SERVER, users: "anybody", tasks: ["list-jobs"] },
  { names: "Get-Job-Attributes", checks: WITH_OWNER, users: "anybody", tasks: ["list-jobs"] },
  { names: "Cancel-Job", checks: THROUGH_VALIDATE_USER, users: "named-owner", tasks: ["cancel-job"] },
  { names: "Purge-Jobs Cancel-My-Jobs", checks: ON_QUEUE_OR_SERVER, users: "named-owner", tasks: ["cancel-job"] },
  { names: "Cancel-Jobs", checks: ON_QUEUE_OR_SERVER, users: "administrators", tasks: ["cancel-job"] },
  {
    names: "Restart-Job Hold-Job Release-Job CUPS-Authenticate-Job",
    checks: THROUGH_VALIDATE_USER,
    users: "named-owner",
    tasks: ["change-job"],
  },
  // Set-Job-Attributes can cancel a job by setting its job-state.
  {
    names: "Set-Job-Attributes",
    checks: THROUGH_VALIDATE_USER,
    users: "named-owner",
    tasks: ["change-job", "cancel-job"],
  },
  { names: "CUPS-Move-Job", checks: WITH_OWNER, users: "named-owner", tasks: ["change-job"] },
  {
    names: "Get-Notifications Renew-Subscription Cancel-Subscription",
    checks: { policy: "printer", isQueueOptional: true, hasOwner: true },
    users: "named-owner",
    tasks: ["change-job"],
  },
  { names: "Create-Job-Subscriptions", checks: ON_QUEUE_OR_SERVER, users: "named-owner", tasks: ["change-job"] },
  { names: "Send-Document Close-Job", checks: THROUGH_VALIDATE_USER, users: "named-owner", tasks: ["change-job"] },
  {
    names: "CUPS-Get-Document",
    checks: { policy: "server", hasOwner: true },
    users: "proved-owner",
    tasks: ["read-document"],
  },
  {
    names:
      "Pause-Printer Enable-Printer Disable-Printer CUPS-Accept-Jobs CUPS-Reject-Jobs Hold-New-Jobs Release-Held-New-Jobs",
    checks: ON_QUEUE,
    users: "administrators",
    tasks: ["pause-queue"],
  },
  {
    names: "Resume-Printer",
    checks: { policy: "printer", checksQueueUsers: true },
    users: "administrators",
    tasks: ["pause-queue"],
  },
  // These two can pause a queue by setting its printer-state.
  {
    names: "CUPS-Add-Modify-Printer CUPS-Add-Modify-Class",
    checks: ON_QUEUE_OR_SERVER,
    users: "administrators",
    tasks: ["add-printer", "pause-queue"],
  },
  {
    names: "CUPS-Delete-Printer CUPS-Delete-Class CUPS-Set-Default CUPS-Get-Devices",
    checks: ON_SERVER,
    users: "administrators",
    tasks: ["add-printer"],
  },
  {
    names:
      "Get-Printer-Attributes Get-Printer-Supported-Values Set-Printer-Attributes CUPS-Get-PPD Get-Subscriptions " +
      "Create-Printer-Subscriptions",
    checks: ON_QUEUE,
    users: "anybody",
  },
  { names: "Get-Subscription-Attributes", checks: WITH_OWNER, users: "anybody" },
  { names: "CUPS-Get-Default CUPS-Get-Printers CUPS-Get-Classes CUPS-Get-PPDs", checks: ON_SERVER, users: "anybody" },
  { names: "CUPS-Create-Local-Printer", checks: { policy: "server", localOnly: true }, users: "anybody" },
];

function indexByCode(groups: readonly OperationGroup[]): Map<number, SupportedOperation> {
  const byCode = new Map<number, SupportedOperation>();
  for (const group of groups) {
    const facts: SupportedOperation = { checks: group.checks, stockUsers: group.users, tasks: group.tasks ?? [] };
    for (const name of group.names.split(" ")) byCode.set(codeOf(name), facts);
  }
  return byCode;
}

/** By operation code. cupsd answers every other operation with "not supported", and never asks the Policy. */
export const SUPPORTED_OPERATIONS: ReadonlyMap<number, SupportedOperation> = indexByCode(GROUPS);

/** Undefined for an operation that cupsd does not implement, and for a request that has no operation. */
export function checksOfOperation(operation: number | undefined): OperationChecks | undefined {
  return operation === undefined ? undefined : SUPPORTED_OPERATIONS.get(operation)?.checks;
}

/** True if a queue's own settings can refuse an operation with these checks. */
export function queueCanRefuse(checks: OperationChecks | undefined): boolean {
  return Boolean(checks?.submitsJob ?? checks?.checksQueueUsers);
}

/** The task that an operation is meant for. Set-Job-Attributes can also cancel a job, but is meant for change-job. */
export function primaryTaskOf(operation: number | undefined): TaskName | undefined {
  return operation === undefined ? undefined : SUPPORTED_OPERATIONS.get(operation)?.tasks[0];
}

function findOperationsDoing(task: TaskName): number[] {
  return [...SUPPORTED_OPERATIONS.keys()].filter((code) => SUPPORTED_OPERATIONS.get(code)?.tasks.includes(task));
}

const OPERATIONS_BY_TASK = new Map(TASK_NAMES.map((task) => [task, findOperationsDoing(task)]));

/** The operations that can each do a task alone, the most usual first. */
export function operationsDoing(task: TaskName): readonly number[] {
  return OPERATIONS_BY_TASK.get(task) ?? [];
}
