// The sentences and commands about queues that several reports share.

import type { Queue } from "../../../config/model/queues.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";

/** Who may print to a queue, such as "only ann or @staff". */
export function describeQueueUsers({ users, deniesUsers }: Queue): string {
  if (users.length === 0) return "anybody";
  const names = users.map(truncate);
  return deniesUsers ? `anybody but ${joinList(names, "and", 5)}` : `only ${joinList(names, "or", 5)}`;
}

export const FORWARDING_QUEUE_NOTE = "The queue forwards to another CUPS server, so it cannot be shared.";

export const USER_LIST_HIDES_QUEUE_NOTE =
  "A queue's list of users also hides the queue from everybody else, administrators included.";

export function shareCommand({ name }: Queue): string[] {
  return ["lpadmin", "-p", name, "-o", "printer-is-shared=true"];
}

export function acceptCommand({ name }: Queue): string[] {
  return ["cupsaccept", name];
}

/** Follows "Not checked: ". */
export const QUEUES_UNCHECKED = "the queues in printers.conf: their sharing, users and policy.";
