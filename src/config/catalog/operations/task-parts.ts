// Some operations count as a task, and do only a part of it. CUPS-Get-Devices belongs to add-printer, but whoever may
// use it alone cannot add a printer. Where only such operations are open, a message names the part and not the task.

import { unique } from "../../../util/collections.js";
import { codeOf } from "./operations.js";
import type { TaskName } from "./supported-operations.js";

/** By the names of operations, separated by spaces: what they do, in words that follow "can". */
type PhraseTable = Readonly<Record<string, string>>;

function phrasesByCode(table: PhraseTable): ReadonlyMap<number, string> {
  const phrases = new Map<number, string>();
  for (const [names, phrase] of Object.entries(table)) {
    for (const name of names.split(" ")) phrases.set(codeOf(name), phrase);
  }
  return phrases;
}

const PARTS: Readonly<Partial<Record<TaskName, ReadonlyMap<number, string>>>> = {
  "add-printer": phrasesByCode({
    "CUPS-Delete-Printer": "delete printers",
    "CUPS-Add-Modify-Class": "add classes",
    "CUPS-Delete-Class": "delete classes",
    "CUPS-Set-Default": "set the default printer",
    "CUPS-Get-Devices": "list the server's devices",
  }),
  "pause-queue": phrasesByCode({
    "CUPS-Add-Modify-Class": "pause classes",
    "Resume-Printer": "resume queues",
    "CUPS-Reject-Jobs Disable-Printer": "make queues reject jobs",
    "CUPS-Accept-Jobs Enable-Printer": "make queues accept jobs",
    "Hold-New-Jobs Release-Held-New-Jobs": "change whether queues hold new jobs",
  }),
  "change-job": phrasesByCode({
    "Send-Document Close-Job": "add documents to other people's waiting jobs",
    "Create-Job-Subscriptions Get-Notifications Renew-Subscription Cancel-Subscription":
      "use other people's subscriptions",
  }),
};

/** True if there are operations, and each does only a part of the task. */
export function doOnlyParts(task: TaskName, operations: readonly number[]): boolean {
  return operations.length > 0 && operations.every((operation) => PARTS[task]?.has(operation));
}

/** The parts of a task that the operations do, each in words that follow "can". */
export function describeParts(task: TaskName, operations: readonly number[]): string[] {
  const parts = [...(PARTS[task] ?? [])].filter(([operation]) => operations.includes(operation));
  return unique(parts.map(([, phrase]) => phrase));
}
