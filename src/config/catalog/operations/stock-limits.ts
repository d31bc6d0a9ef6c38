// The operations of the Limits in the policies that CUPS ships, as their tags spell them.

import { codeOf } from "./operations.js";

function onOneLine(names: string): string {
  return names.replace(/\s+/g, " ");
}

export const OWNER_OPERATIONS: string = onOneLine(`Send-Document Send-URI Hold-Job Release-Job Restart-Job Purge-Jobs
  Set-Job-Attributes Create-Job-Subscription Renew-Subscription Cancel-Subscription Get-Notifications Reprocess-Job
  Cancel-Current-Job Suspend-Current-Job Resume-Job Cancel-My-Jobs Close-Job CUPS-Move-Job`);

export const OPERATOR_OPERATIONS: string = onOneLine(`Pause-Printer Resume-Printer Enable-Printer Disable-Printer
  Pause-Printer-After-Current-Job Hold-New-Jobs Release-Held-New-Jobs Deactivate-Printer Activate-Printer
  Restart-Printer Shutdown-Printer Startup-Printer Promote-Job Schedule-Job-After Cancel-Jobs CUPS-Accept-Jobs
  CUPS-Reject-Jobs`);

export const ADMINISTRATOR_OPERATIONS: string = onOneLine(`CUPS-Add-Modify-Printer CUPS-Delete-Printer
  CUPS-Add-Modify-Class CUPS-Delete-Class CUPS-Set-Default`);

/** The long Limits of the policies that CUPS ships, in their order. */
export const STOCK_LIMITS: readonly string[] = [
  `${OWNER_OPERATIONS} CUPS-Get-Document`,
  OPERATOR_OPERATIONS,
  `${ADMINISTRATOR_OPERATIONS} CUPS-Get-Devices`,
];

const JOB_CREATION_OPERATIONS = "Create-Job Print-Job Print-URI Validate-Job";

/** CUPS-Get-Document is left out, since newer releases give it a Limit of its own. */
const CODES_BY_LIMIT = [
  JOB_CREATION_OPERATIONS,
  OWNER_OPERATIONS,
  OPERATOR_OPERATIONS,
  `${ADMINISTRATOR_OPERATIONS} CUPS-Get-Devices`,
].map((names) => names.split(" ").map(codeOf));

/** All operations of the Limit that has this one in the policies that CUPS ships. Empty if no Limit names it. */
export function operationsInSameStockLimit(operation: number): readonly number[] {
  return CODES_BY_LIMIT.find((codes) => codes.includes(operation)) ?? [];
}
