// Words a clause of `expect` that the server does not meet.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { readablePolicyName } from "../../../config/model/policy-names.js";
import type { Statement } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { BlockCheck } from "../../decide/checks/verdict.js";
import type { AccessRequest, Identity } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { attemptTask, describeExchange } from "../../decide/task/attempt-task.js";
import { type ParsedTask, taskToAccessRequest } from "../../decide/task/task-requests.js";
import { type ClientDescription, clientsOfClass, EVERYONE } from "../classes/client-description.js";
import { type ClientWording, listClients } from "../classes/client-text.js";
import { peopleWithMarkup } from "../classes/people.js";
import { type QueueOrPolicy, requestFor } from "../core/all-requests.js";
import { describeAuthLevel, describeTaskOrParts } from "../tasks/permission-text.js";
import { accessRequestOf, lastRequestOf } from "../tasks/task-permission.js";
import type { TaskFailure, UnmetExpectation, UnwantedAccess } from "./unmet.js";

export interface UnmetText {
  /** Such as "any address can print with no password, although expect.print.onlyFrom leaves it out." */
  claim: string;
  /** Further sentences. */
  details: string[];
  /** The line of the file that is responsible. */
  statement: Statement | undefined;
  request: AccessRequest;
}

type UnmetWording = Pick<ClientWording, "startsSentence" | "markupByValue">;

/** Names the clients of an unmet clause. Those that no line names are everyone, or all that `onlyFrom` leaves out. */
function describeClients({ expectation, clause, clients }: UnmetExpectation, wording: UnmetWording): string {
  if (clients.specificity > 0) return listClients(clientsOfClass(clients), { ...wording, maxItems: 3 });
  if (clause === "from") return listClients([EVERYONE], { ...wording, style: "collective" });
  const hasExceptions = clause === "onlyFrom" && (expectation.onlyFrom ?? []).length > 0;
  const family = clients.client.address?.family === 6 ? 6 : undefined;
  const unnamed: ClientDescription = { kind: hasExceptions ? "others" : "everyone", family };
  return listClients([unnamed], { ...wording, style: "expectation" });
}

/** The Allow or Deny line that decided a check, or else the tag of its block. */
function decidingLine(check: BlockCheck | undefined): Statement | undefined {
  return check?.hostRule?.entry.statement ?? check?.rules?.section.open ?? undefined;
}

/** Such as " on finance, which has the Policy strict". Empty for a queue with the default Policy. */
function describeQueue(server: Server, { queue, policy }: QueueOrPolicy): string {
  const queuePolicy = policyFor(server, requestFor(codeOf("Print-Job"), { queue, policy }));
  if (!queue || queuePolicy === server.defaultPolicy) return "";
  return ` on ${truncate(queue)}, which has the Policy ${truncate(readablePolicyName(queuePolicy))}`;
}

/** Words a `from` clause that does not hold: clients that should be able to do the task cannot. */
function describeFailure(
  server: Server,
  unmet: UnmetExpectation,
  { target, expectedUser }: TaskFailure,
  wording: UnmetWording,
): UnmetText {
  const { expectation } = unmet;
  const { client } = unmet.clients;
  const { task } = expectation;
  const usualUser: Identity = {
    user: "someone",
    groups: TASKS[task].isForUsers ? [] : server.systemGroups?.slice(0, 1),
  };
  const identity = expectedUser?.identities[0]?.identity ?? usualUser;
  const parsedTask: ParsedTask = { task, target, client, identity, tls: false };
  const request = taskToAccessRequest(server, parsedTask);

  const asUser = expectedUser ? ` as ${truncate(expectedUser.word)}` : "";
  const doing = TASKS[task].phrase + asUser + describeQueue(server, target);
  const although = `although expect.${expectation.keyOf("from")}.from has it.`;
  const claim = `${describeClients(unmet, wording)} cannot ${doing}, ${although}`;
  if (!listenerFor(server, client, true)) {
    const statement = server.model.listeners[0]?.entry.statement;
    return { claim, details: ["cupsd does not listen for it."], statement, request };
  }

  const { failure } = attemptTask(server, parsedTask);
  const check = failure?.verdict.checks.at(-1);
  const details = [
    failure ? `It fails with ${TASKS[task].client} at ${describeExchange(failure)}.` : "That could not be proved.",
  ];
  const isOnNoInterface = client.via?.length === 0;
  if (isOnNoInterface && check?.rules?.allow.some(({ pattern }) => pattern.type === "local"))
    details.push("Whether that address is in @LOCAL is not known here, so name it the same way in both files.");
  return { claim, details, statement: decidingLine(check), request };
}

/** What a clause asks for, in words that follow its key, as in "expect.print.onlyFrom leaves it out". */
function describeClause({ expectation, clause }: UnmetExpectation): string {
  if (clause === "onlyFrom") return "leaves it out";
  if (clause === "password") return "asks for a password";
  const { users = [] } = expectation;
  return `allows only ${joinList(users.map(truncate))}, with a password`;
}

/** Words an `onlyFrom`, `password` or `users` clause that does not hold: somebody can do the task who should not. */
function describeBreach(
  server: Server,
  unmet: UnmetExpectation,
  breach: UnwantedAccess,
  wording: UnmetWording,
): UnmetText {
  const { expectation, clause, clients } = unmet;
  const { task } = expectation;
  const who = describeClients(unmet, wording);
  const although = `although expect.${expectation.keyOf(clause)}.${clause} ${describeClause(unmet)}.`;
  if (!breach.easiest) {
    return {
      claim: `${who} may be able to ${TASKS[task].phrase}, ${although}`,
      details: [],
      statement: undefined,
      request: taskToAccessRequest(server, { task, target: {}, client: clients.client, identity: {}, tls: false }),
    };
  }
  const example = lastRequestOf(breach.easiest);
  const { checks } = example.verdict;
  const lastTag = checks.at(-1)?.rules?.section.open ?? undefined;
  const people = breach.userSets.map((set) => peopleWithMarkup(set, wording.markupByValue));
  const how = describeAuthLevel(breach, people) + describeQueue(server, example.parsedRequest.action);
  return {
    claim: `${who} can ${describeTaskOrParts(task, breach.partialOperations)} ${how}, ${although}`,
    details: [],
    statement: clause === "onlyFrom" ? decidingLine(checks[0]) : lastTag,
    request: accessRequestOf(breach.easiest),
  };
}

export function describeUnmet(server: Server, unmet: UnmetExpectation, wording: UnmetWording = {}): UnmetText {
  return "failure" in unmet
    ? describeFailure(server, unmet, unmet.failure, wording)
    : describeBreach(server, unmet, unmet.unwantedAccess, wording);
}
