// Every operation that cupsd carries out: how ipp.c guards it, whom CUPS's own file lets use it, and which tasks it does.

import { codeOf } from "./operations.js";

/** More may be added. */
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

/** All that a decision reads of an operation, so operations that are equal here fare alike under one Limit. */
export interface Handler {
  /** `server` operations answer to DefaultPolicy whatever the printer's policy is. */
  policy: "printer" | "server";
  /** Whether @OWNER has someone to compare with. */
  owned?: true;
  /** It goes through validate_user, which turns every refusal into 401 or 403. */
  hidesReason?: true;
  /** The queue has to exist, and may ask for Kerberos. */
  offersJob?: true;
  /** The queue has to be shared and accepting. */
  createsJob?: true;
  /** It calls check_quotas, which start_printer does too. */
  meetsUserList?: true;
  localOnly?: true;
  /** It may also be sent for no queue, or for one that is not there yet, and then answers to DefaultPolicy. */
  needsNoQueue?: true;
}

/** Whom the default Policy of CUPS's own file lets through, from the most people to the fewest. */
export const STOCK_USERS = ["anybody", "named-owner", "proved-owner", "administrators"] as const;
export type StockUsers = (typeof STOCK_USERS)[number];

export interface Guard {
  handler: Handler;
  stock: StockUsers;
  /** The first is its own. */
  tasks: readonly TaskName[];
}

const ON_PRINTER: Handler = { policy: "printer" };
const ON_SERVER: Handler = { policy: "server" };
const OWNED: Handler = { policy: "printer", owned: true };
const VALIDATED: Handler = { ...OWNED, hidesReason: true };
const ON_ANY: Handler = { policy: "printer", needsNoQueue: true };
const OFFERING: Handler = { policy: "printer", offersJob: true };

/** In the order in which a task's operations are told of. */
const ROWS: readonly [names: string, Handler, StockUsers, ...TaskName[]][] = [
  ["Print-Job Create-Job", { ...OFFERING, createsJob: true, meetsUserList: true }, "anybody", "print"],
  ["Validate-Job", OFFERING, "anybody"],
  ["Get-Jobs", ON_ANY, "anybody", "list-jobs"],
  ["Get-Job-Attributes", OWNED, "anybody", "list-jobs"],
  ["Cancel-Job", VALIDATED, "named-owner", "cancel-job"],
  ["Purge-Jobs Cancel-My-Jobs", ON_ANY, "named-owner", "cancel-job"],
  ["Cancel-Jobs", ON_ANY, "administrators", "cancel-job"],
  ["Restart-Job Hold-Job Release-Job CUPS-Authenticate-Job", VALIDATED, "named-owner", "change-job"],
  // It takes a job-state.
  ["Set-Job-Attributes", VALIDATED, "named-owner", "change-job", "cancel-job"],
  ["CUPS-Move-Job", OWNED, "named-owner", "change-job"],
  ["Get-Notifications Renew-Subscription Cancel-Subscription", { ...ON_ANY, owned: true }, "named-owner", "change-job"],
  ["Create-Job-Subscriptions", ON_ANY, "named-owner", "change-job"],
  ["Send-Document Close-Job", VALIDATED, "named-owner", "change-job"],
  ["CUPS-Get-Document", { policy: "server", owned: true }, "proved-owner", "read-document"],
  [
    "Pause-Printer Enable-Printer Disable-Printer CUPS-Accept-Jobs CUPS-Reject-Jobs Hold-New-Jobs Release-Held-New-Jobs",
    ON_PRINTER,
    "administrators",
    "pause-queue",
  ],
  ["Resume-Printer", { policy: "printer", meetsUserList: true }, "administrators", "pause-queue"],
  // They take a printer-state.
  ["CUPS-Add-Modify-Printer CUPS-Add-Modify-Class", ON_ANY, "administrators", "add-printer", "pause-queue"],
  [
    "CUPS-Delete-Printer CUPS-Delete-Class CUPS-Set-Default CUPS-Get-Devices",
    ON_SERVER,
    "administrators",
    "add-printer",
  ],
  [
    "Get-Printer-Attributes Get-Printer-Supported-Values Set-Printer-Attributes CUPS-Get-PPD Get-Subscriptions " +
      "Create-Printer-Subscriptions",
    ON_PRINTER,
    "anybody",
  ],
  ["Get-Subscription-Attributes", OWNED, "anybody"],
  ["CUPS-Get-Default CUPS-Get-Printers CUPS-Get-Classes CUPS-Get-PPDs", ON_SERVER, "anybody"],
  ["CUPS-Create-Local-Printer", { policy: "server", localOnly: true }, "anybody"],
];

/** By code. cupsd answers every other operation with "not supported", and never asks the policy. */
export const GUARDS: ReadonlyMap<number, Guard> = new Map(
  ROWS.flatMap(([names, handler, stock, ...tasks]) =>
    names.split(" ").map((name): [number, Guard] => [codeOf(name), { handler, stock, tasks }]),
  ),
);

export function handlerOf(operation: number | undefined): Handler | undefined {
  return GUARDS.get(operation ?? 0)?.handler;
}

/** The task that an operation is meant for. Set-Job-Attributes can also cancel a job, but is meant for change-job. */
export function ownTaskOf(operation: number | undefined): TaskName | undefined {
  return GUARDS.get(operation ?? 0)?.tasks[0];
}

const OPERATIONS_BY_TASK = new Map(
  TASK_NAMES.map((task) => [task, [...GUARDS].filter(([, { tasks }]) => tasks.includes(task)).map(([code]) => code)]),
);

/** Each of these does the task by itself, the most usual first. */
export function operationsDoing(task: TaskName): readonly number[] {
  return OPERATIONS_BY_TASK.get(task) ?? [];
}
