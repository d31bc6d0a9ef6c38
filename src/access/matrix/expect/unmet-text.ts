import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { Statement } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { Check } from "../../decide/checks/verdict.js";
import type { AccessRequest, Identity } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { attemptTask, describeExchange } from "../../decide/task/attempt.js";
import { type TaskProbe, toTaskRequest } from "../../decide/task/task-requests.js";
import { type ClientDescription, clientsOfClass, EVERYONE } from "../classes/client-description.js";
import { type ClientWording, listClients } from "../classes/client-text.js";
import { type Choice, requestFor } from "../core/all-requests.js";
import { describeAuthLevel } from "../tasks/permission-text.js";
import { exampleOf, requestOf } from "../tasks/task-permission.js";
import type { Breach, Failure, Unmet } from "./unmet.js";

export interface UnmetText {
  /** Such as "any address can print with no password, although expect.print.onlyFrom leaves it out." */
  claim: string;
  /** Further sentences. */
  details: string[];
  /** The line that decides it. */
  statement: Statement | undefined;
  request: AccessRequest;
}

/** Names the clients of an unmet clause. Those that no line names are everyone, or all that `onlyFrom` leaves out. */
function describeWho({ expectation, clause, clients }: Unmet, startsSentence: boolean): string {
  if (clients.narrowness > 0) return listClients(clientsOfClass(clients), { startsSentence, most: 3 });
  if (clause === "from") return listClients([EVERYONE], { startsSentence, style: "collective" });
  const hasExceptions = clause === "onlyFrom" && (expectation.onlyFrom ?? []).length > 0;
  const family = clients.client.address?.family === 6 ? 6 : undefined;
  const unnamed: ClientDescription = { kind: hasExceptions ? "others" : "everyone", family };
  return listClients([unnamed], { startsSentence, style: "expectation" });
}

function decidingLine(check: Check | undefined): Statement | undefined {
  return check?.hostRule?.entry.statement ?? check?.rules?.section.open ?? undefined;
}

/** Where the queue's Policy is not the default one. */
function describeQueue(server: Server, { queue, policy }: Choice): string {
  const own = policyFor(server, requestFor(codeOf("Print-Job"), { queue, policy }));
  return own === server.defaultPolicy || !queue
    ? ""
    : ` on ${truncate(queue)}, which has the Policy ${truncate(own.name)}`;
}

function describeFailure(
  server: Server,
  { expectation, clients }: Unmet,
  { target, member }: Failure,
  who: string,
): UnmetText {
  const { task } = expectation;
  const { client } = clients;
  const usual: Identity = { user: "someone", groups: TASKS[task].everyday ? [] : server.systemGroups?.slice(0, 1) };
  const probe: TaskProbe = { task, target, client, identity: member?.identities[0]?.identity ?? usual, tls: false };
  const { failure } = attemptTask(server, probe);
  const check = failure?.verdict.checks.at(-1);
  const isHeard = listenerFor(server, client, true) !== undefined;
  const byLink = client.via?.length === 0 && check?.rules?.allow.some(({ pattern }) => pattern.type === "local");
  const details = [
    failure ? `It fails with ${TASKS[task].client} at ${describeExchange(failure)}.` : "That could not be proved.",
    ...(byLink ? ["Whether that address is in @LOCAL is not known here, so name it the same way in both files."] : []),
  ];
  const doing = TASKS[task].phrase + (member ? ` as ${truncate(member.word)}` : "") + describeQueue(server, target);
  return {
    claim: `${who} cannot ${doing}, although expect.${expectation.keyOf("from")}.from has it.`,
    details: isHeard ? details : ["cupsd does not listen for it."],
    statement: isHeard ? decidingLine(check) : server.model.listeners[0]?.entry.statement,
    request: toTaskRequest(server, probe),
  };
}

function describeBreach(
  server: Server,
  { expectation, clause, clients }: Unmet,
  breach: Breach,
  who: string,
): UnmetText {
  const { task, users = [] } = expectation;
  const forUsers = `allows only ${joinList(users.map(truncate), "and", 4)}, with a password`;
  const meant = { from: "", onlyFrom: "leaves it out", password: "asks for a password", users: forUsers }[clause];
  const although = `although expect.${expectation.keyOf(clause)}.${clause} ${meant}.`;
  const { easiest } = breach;
  if (!easiest) {
    const request = toTaskRequest(server, { task, target: {}, client: clients.client, identity: {}, tls: false });
    return {
      claim: `${who} may be able to ${TASKS[task].phrase}, ${although}`,
      details: [],
      statement: undefined,
      request,
    };
  }
  const { probe, verdict } = exampleOf(easiest);
  const lastBlock = verdict.checks.at(-1)?.rules?.section.open ?? undefined;
  return {
    claim: `${who} can ${TASKS[task].phrase} ${describeAuthLevel(breach)}${describeQueue(server, probe.action)}, ${although}`,
    details: [],
    statement: clause === "onlyFrom" ? decidingLine(verdict.checks[0]) : lastBlock,
    request: requestOf(easiest),
  };
}

export function describeUnmet(server: Server, unmet: Unmet, { startsSentence = false }: ClientWording = {}): UnmetText {
  const who = describeWho(unmet, startsSentence);
  return "failure" in unmet
    ? describeFailure(server, unmet, unmet.failure, who)
    : describeBreach(server, unmet, unmet.breach, who);
}
