// Words the reason why a goal is not met.

import type { Check, QueueRefusal } from "../../access/decide/checks/verdict.js";
import { asksForProof, type Server } from "../../access/decide/server/server.js";
import { conditionsOf } from "../../access/matrix/classes/client-classes.js";
import { clientsOfHost, clientsOrEveryone, ON_THIS_MACHINE } from "../../access/matrix/classes/client-description.js";
import { type ClientWording, listClients } from "../../access/matrix/classes/client-text.js";
import type { Bypass } from "../../access/matrix/tasks/bypass.js";
import { describeAuthLevel } from "../../access/matrix/tasks/permission-text.js";
import { operationName } from "../../config/catalog/operations/operations.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import { type AccessRules, describeSection, type Entry } from "../../config/model/model.js";
import { describeLineNumber, lineText } from "../../config/model/statements.js";
import type { NonEmpty } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { commandForMessage, truncate } from "../../util/escape.js";
import { type Obstacle, taskOfGoal } from "./goal.js";
import { hasUselessPassword, isHeard, lastCheckOf } from "./obstacle.js";
import { describeRequired } from "./step.js";

/** Such as "Order deny,allow on line 7". */
function describeLine({ statement }: Pick<Entry, "statement">, withLine: boolean): string {
  return truncate(lineText({ statement })) + (withLine ? ` on ${describeLineNumber(statement)}` : "");
}

export function describeBlock({ model }: Server, { section }: AccessRules, withLine = true): string {
  const { open, place } = section;
  if (!open || !model.documents.includes(open.document)) return "the built-in policy";
  if (!withLine) return describeSection(section);
  return `${place === "policy-limit" ? "the Limit" : describeSection(section)} on ${describeLineNumber(open)}`;
}

/** The subject of a sentence about an obstacle. */
function describeWho({ clients, goal }: Obstacle): string {
  const wording: ClientWording = { startsSentence: true, most: 3 };
  if (clients.client.local) return listClients([ON_THIS_MACHINE], wording);
  const isOneClient = conditionsOf(clients) === 0 && clients.narrowness > 0;
  // The client of a goal's own request only stands for the goal's hosts.
  if (goal.request && isOneClient)
    return listClients(goal.hosts.map(clientsOfHost), { ...wording, style: "collective" });
  return listClients(clientsOrEveryone([clients]), wording);
}

const QUEUE_REFUSALS: Readonly<Record<QueueRefusal, string>> = {
  "no-queue": "does not exist",
  "not-shared": "is not shared",
  "needs-kerberos": "asks for Kerberos",
  "not-accepting": "accepts no jobs",
  "user-not-allowed": "has its own list of users",
};

function whyKeptOut(server: Server, obstacle: Obstacle, withLine: boolean): string {
  const check = lastCheckOf(obstacle);
  if (!isHeard(server, obstacle)) return "cupsd does not listen for it";
  if (hasUselessPassword(server, obstacle, obstacle.probe.identity)) return "DefaultAuthType None accepts no password";
  const { queueRefusal } = obstacle.verdict;
  if (queueRefusal) return `the queue ${QUEUE_REFUSALS[queueRefusal]}`;
  if (!check?.rules)
    return check?.stage === "policy" ? "the policy has no Limit for it" : "no Location covers the path";
  const block = describeBlock(server, check.rules, withLine);
  if (check.admitted)
    return obstacle.stuck ? `lp cannot answer ${block}` : `${block} requires ${describeRequired(check.rules)}`;
  return check.hostRule ? `${describeLine(check.hostRule.entry, withLine)} wins` : `${block} does not allow it`;
}

function whyLetIn(
  server: Server,
  { goal }: Obstacle,
  { rules, hostRule: hostTerm, admitted }: Check,
  withLine: boolean,
): string {
  if (!rules) return "the policy has no Limit for it";
  const block = describeBlock(server, rules, withLine);
  const { order, satisfy } = rules.setBy;
  const isBySatisfy = satisfy && rules.satisfy === "any" && (!admitted || goal.outcome === "password");
  if (isBySatisfy) return `${block} has ${describeLine(satisfy, withLine)}`;
  if (goal.users && asksForProof(server, rules)) return `${block} requires ${describeRequired(rules)}`;
  if (goal.outcome === "password") {
    const lack = rules.authType === "None" ? `${block} has no AuthType` : "DefaultAuthType is None";
    return rules.names.length > 0 ? `${lack}, so cupsd trusts any name` : lack;
  }
  if (!hostTerm)
    return `${block} allows it by ${order ? describeLine(order, withLine) : "the default Order, deny,allow"}`;
  const overrules = rules.order === "deny,allow" && rules.deny.length > 0;
  return `${describeLine(hostTerm.entry, withLine)} ${overrules ? "wins under Order deny,allow" : "allows it"}`;
}

/** Such as "192.0.2.0/24 still cannot print: cupsd does not listen for it." The lines of a copy are not those of the file. */
export function describeObstacle(server: Server, obstacle: Obstacle, withLine = true): string {
  const { goal, probe, verdict } = obstacle;
  const { operation, path, form } = probe.action;
  const task = taskOfGoal(goal);
  const request = operation === undefined ? `reach ${truncate(path)}` : `use ${operationName(operation)}`;
  const doing = (task ? TASKS[task].phrase : request) + (form ? " through the web interface" : "");
  const who = describeWho(obstacle);
  if (goal.outcome === "can") return `${who} still cannot ${doing}: ${whyKeptOut(server, obstacle, withLine)}.`;
  const isByLocation = goal.outcome === "cannot" && task !== undefined;
  const check = (isByLocation ? verdict.checks[0] : lastCheckOf(obstacle)) as Check;
  const how = goal.users ? " as another user" : " with no password";
  return `${who} can still ${doing}${goal.outcome === "password" ? how : ""}: ${whyLetIn(server, obstacle, check, withLine)}.`;
}

/** Says that the Locations of some queues do not guard them, and what does. */
export function describeBypasses(bypasses: Readonly<NonEmpty<Bypass>>): string {
  const [{ queue, clients, ability }] = bypasses;
  const queues = joinList(
    bypasses.map((one) => truncate(one.queue)),
    "and",
    3,
  );
  const who = listClients(clientsOrEveryone([clients]), { most: 2 });
  const command = commandForMessage("lpadmin", "-p", queue, "-o", "printer-op-policy=NAME");
  const problem = `A Location does not guard ${queues}: ${who} can post a job for ${truncate(queue)} to another path, ${describeAuthLevel(ability)}.`;
  return `${problem} Put these lines in the Limit for Print-Job and Create-Job of a Policy of its own, then run: ${command}`;
}
