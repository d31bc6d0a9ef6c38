// Words the parts of an AccessChange, and a SettingChange, for the reports.

import { operationName } from "../../../config/catalog/operations/operations.js";
import { operationsDoing, TASK_NAMES, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { SettingChange } from "../settings/setting-changes.js";
import type { AccessChange, AccessOutcome } from "./access-change.js";

/** A longer list of IPP operations is summarized by its tasks. */
const MAX_LISTED_OPERATIONS = 3;

/** Such as "12 operations (among them those to print and list jobs)". */
function summarizeOperations(operations: readonly string[]): string {
  const isIncluded = (task: TaskName): boolean =>
    operationsDoing(task).some((operation) => operations.includes(operationName(operation)));
  const phrases = TASK_NAMES.filter(isIncluded).map((task) => TASKS[task].phrase);
  const purpose = phrases.length > 0 ? `among them those to ${joinList(phrases)}` : `such as ${operations[0]}`;
  return `${operations.length} operations (${purpose})`;
}

/** Such as "GET and HEAD at /admin". */
export function describeChangedActions({ actions, paths, example }: AccessChange): string {
  const names = actions.flatMap((action) =>
    action === "POST" ? [action, "IPP as far as the Policy allows"] : [action],
  );
  const isLong = example.operation && names.length > MAX_LISTED_OPERATIONS;
  const what = isLong ? summarizeOperations(actions) : joinList(names, "and", 5);
  const preposition = example.form === undefined ? "at" : "through the web interface at";
  const where = paths.length > 0 ? ` ${preposition} ${joinList(paths, "and", 4)}` : "";
  const policy = example.policy ? `, under policy ${truncate(example.policy)}` : "";
  const queue = example.queue ? `, for queues like ${truncate(example.queue)}` : "";
  return what + where + policy + queue;
}

/** Such as "the local network, with no password". */
export function describeChangedClients({ from, who }: AccessChange): string {
  return `${joinList(from, "and", 5)}, ${who}`;
}

/** Such as "deny (line 27)". */
export function describeOutcome({ decision, reachable, lines, hidden }: AccessOutcome): string {
  const noun = lines.length > 1 ? "lines" : "line";
  const where = lines.length > 0 ? ` (${noun} ${joinList(lines.map(String), "and", 5)})` : "";
  if (hidden) return `hiding ${joinList(hidden.map(truncate), "and", 5) || "nothing"}${where}`;
  return (reachable ? decision : "no listener") + where;
}

export function describeChangedSetting(change: SettingChange): string {
  return `${change.path}: ${change.old ?? "not set"} -> ${change.new ?? "not set"}`;
}
