import type { Queue } from "../../../config/model/queues.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";

export function describeUsers({ users, deniesUsers }: Queue): string {
  if (users.length === 0) return "anybody";
  return `${deniesUsers ? "anybody but" : "only"} ${joinList(users.map(truncate), deniesUsers ? "and" : "or", 5)}`;
}

export const FORWARDS = "The queue forwards to another CUPS server, so it cannot be shared.";

export const LISTS_HIDE = "A queue's list of users also hides the queue from everybody else, administrators included.";

export function shareCommand({ name }: Queue): string[] {
  return ["lpadmin", "-p", name, "-o", "printer-is-shared=true"];
}

export function acceptCommand({ name }: Queue): string[] {
  return ["cupsaccept", name];
}

export const QUEUES_UNCHECKED = "the queues in printers.conf: their sharing, users and policy.";
