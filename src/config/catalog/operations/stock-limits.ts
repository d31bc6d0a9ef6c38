import { codeOf } from "./operations.js";

function joined(names: string): string {
  return names.replace(/\s+/g, " ");
}

export const OWNER_OPERATIONS: string = joined(`Send-Document Send-URI Hold-Job Release-Job Restart-Job Purge-Jobs
  Set-Job-Attributes Create-Job-Subscription Renew-Subscription Cancel-Subscription Get-Notifications Reprocess-Job
  Cancel-Current-Job Suspend-Current-Job Resume-Job Cancel-My-Jobs Close-Job CUPS-Move-Job`);

export const OPERATOR_OPERATIONS: string = joined(`Pause-Printer Resume-Printer Enable-Printer Disable-Printer
  Pause-Printer-After-Current-Job Hold-New-Jobs Release-Held-New-Jobs Deactivate-Printer Activate-Printer
  Restart-Printer Shutdown-Printer Startup-Printer Promote-Job Schedule-Job-After Cancel-Jobs CUPS-Accept-Jobs
  CUPS-Reject-Jobs`);

export const ADMINISTRATOR_OPERATIONS: string = joined(`CUPS-Add-Modify-Printer CUPS-Delete-Printer
  CUPS-Add-Modify-Class CUPS-Delete-Class CUPS-Set-Default`);

/** The long Limits of the policies that CUPS ships, in their order. */
export const STOCK_LIMITS: readonly string[] = [
  `${OWNER_OPERATIONS} CUPS-Get-Document`,
  OPERATOR_OPERATIONS,
  `${ADMINISTRATOR_OPERATIONS} CUPS-Get-Devices`,
];

const NEIGHBOURS = ["Create-Job Print-Job Print-URI Validate-Job", OWNER_OPERATIONS, ...STOCK_LIMITS.slice(1)].map(
  (limit) => limit.split(" ").map(codeOf),
);

/** The operations that stand in one Limit with this one in the policies that CUPS ships. */
export function neighboursOf(operation: number): readonly number[] {
  return NEIGHBOURS.find((codes) => codes.includes(operation)) ?? [];
}
