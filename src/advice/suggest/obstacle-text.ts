// Words the reason why a goal is not met.

import type { BlockCheck, QueueRefusal } from "../../access/decide/checks/verdict.js";
import { requiresAuthentication, type Server } from "../../access/decide/server/server.js";
import { conditionCount } from "../../access/matrix/classes/client-classes.js";
import { clientsOfHost, clientsOrEveryone, ON_THIS_MACHINE } from "../../access/matrix/classes/client-description.js";
import { type ClientWording, listClients } from "../../access/matrix/classes/client-text.js";
import type { Bypass } from "../../access/matrix/tasks/bypass.js";
import { describeAuthLevel, describeTaskOrParts } from "../../access/matrix/tasks/permission-text.js";
import { operationName } from "../../config/catalog/operations/operations.js";
import { type AccessRules, describeSection, type Entry } from "../../config/model/model.js";
import { describeLineNumber, lineText } from "../../config/model/statements.js";
import type { NonEmpty } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { commandForMessage, truncate } from "../../util/escape.js";
import { type Goal, type Obstacle, taskOfGoal } from "./goal.js";
import { acceptsNoPassword, hasListener, lastCheckOf } from "./obstacle.js";
import { describeRequiredUsers } from "./step.js";

/** Such as "Order deny,allow on line 7". */
function describeLine({ statement }: Pick<Entry, "statement">, withLine: boolean): string {
  return truncate(lineText({ statement })) + (withLine ? ` on ${describeLineNumber(statement)}` : "");
}

/** Such as "<Location /admin> on line 24". */
export function describeBlock({ model }: Server, { section }: AccessRules, withLine = true): string {
  const { open, place } = section;
  if (!open || !model.documents.includes(open.document)) return "the built-in policy";
  if (!withLine) return describeSection(section);
  return `${place === "policy-limit" ? "the Limit" : describeSection(section)} on ${describeLineNumber(open)}`;
}

/** The clients, as the subject of a sentence. */
function describeWho({ clients, goal }: Obstacle): string {
  const wording: ClientWording = { startsSentence: true, maxItems: 3 };
  if (clients.client.local) return listClients([ON_THIS_MACHINE], wording);
  const isOneClient = conditionCount(clients) === 0 && clients.specificity > 0;
  // The client of a goal's own request is only an example, so the goal's hosts are named instead.
  if (goal.request && isOneClient)
    return listClients(goal.hosts.map(clientsOfHost), { ...wording, style: "collective" });
  return listClients(clientsOrEveryone([clients]), wording);
}

/** Such as "print", "reach /admin" or "use Pause-Printer". */
function describeSubject({ goal, parsedRequest }: Obstacle): string {
  const { operation, path, form } = parsedRequest.action;
  const task = taskOfGoal(goal);
  const request = operation === undefined ? `reach ${truncate(path)}` : `use ${operationName(operation)}`;
  // Where a task should work, a request that fails stops all of it.
  const allowedOperations = goal.outcome === "can" || operation === undefined ? [] : [operation];
  return (task ? describeTaskOrParts(task, allowedOperations) : request) + (form ? " through the web interface" : "");
}

const QUEUE_REFUSALS: Readonly<Record<QueueRefusal, string>> = {
  "no-queue": "does not exist",
  "not-shared": "is not shared",
  "needs-kerberos": "asks for Kerberos",
  "not-accepting": "accepts no jobs",
  "user-not-allowed": "has its own list of users",
};

function describeWhyRefused(server: Server, obstacle: Obstacle, withLine: boolean): string {
  const { parsedRequest, verdict } = obstacle;
  if (!hasListener(server, parsedRequest)) return "cupsd does not listen for it";
  if (acceptsNoPassword(server, obstacle, parsedRequest.identity)) return "DefaultAuthType None accepts no password";
  if (verdict.queueRefusal) return `the queue ${QUEUE_REFUSALS[verdict.queueRefusal]}`;
  const check = lastCheckOf(obstacle);
  if (!check?.rules)
    return check?.stage === "policy" ? "the policy has no Limit for it" : "no Location covers the path";
  const block = describeBlock(server, check.rules, withLine);
  if (check.admitted)
    return obstacle.giveUpReason
      ? `lp cannot answer ${block}`
      : `${block} requires ${describeRequiredUsers(check.rules)}`;
  return check.hostRule ? `${describeLine(check.hostRule.entry, withLine)} wins` : `${block} does not allow it`;
}

function describeWhyAllowed(server: Server, goal: Goal, check: BlockCheck, withLine: boolean): string {
  const { rules } = check;
  if (!rules) return "the policy has no Limit for it";
  const block = describeBlock(server, rules, withLine);
  const { order: orderLine, satisfy: satisfyLine } = rules.setBy;
  const skipsCheck = rules.satisfy === "any" && (!check.admitted || goal.outcome === "password");
  if (satisfyLine && skipsCheck) return `${block} has ${describeLine(satisfyLine, withLine)}`;
  if (goal.users && requiresAuthentication(server, rules)) return `${block} requires ${describeRequiredUsers(rules)}`;
  if (goal.outcome === "password") {
    const cause = rules.authType === "None" ? `${block} has no AuthType` : "DefaultAuthType is None";
    return rules.names.length > 0 ? `${cause}, so cupsd trusts any name` : cause;
  }
  if (!check.hostRule) {
    const order = orderLine ? describeLine(orderLine, withLine) : "the default Order, deny,allow";
    return `${block} allows it by ${order}`;
  }
  const overridesDeny = rules.order === "deny,allow" && rules.deny.length > 0;
  const effect = overridesDeny ? "wins under Order deny,allow" : "allows it";
  return `${describeLine(check.hostRule.entry, withLine)} ${effect}`;
}

/**
 * Such as "192.0.2.0/24 still cannot print: cupsd does not listen for it." Turn `withLine` off if the server is that of
 * an edited copy, whose line numbers are not those of the user's file.
 */
export function describeObstacle(server: Server, obstacle: Obstacle, withLine = true): string {
  const { goal, verdict } = obstacle;
  const who = describeWho(obstacle);
  const subject = describeSubject(obstacle);
  if (goal.outcome === "can")
    return `${who} still cannot ${subject}: ${describeWhyRefused(server, obstacle, withLine)}.`;

  // Clients are normally kept from a task at the Location, which is the first check.
  const blamesLocation = goal.outcome === "cannot" && taskOfGoal(goal) !== undefined;
  const check = (blamesLocation ? verdict.checks[0] : lastCheckOf(obstacle)) as BlockCheck;
  const reason = describeWhyAllowed(server, goal, check, withLine);
  if (goal.outcome === "cannot") return `${who} can still ${subject}: ${reason}.`;
  const how = goal.users ? "as another user" : "with no password";
  return `${who} can still ${subject} ${how}: ${reason}.`;
}

/** Explains that the Locations of some queues do not protect them, and that a Policy would. */
export function describeBypasses(bypasses: Readonly<NonEmpty<Bypass>>): string {
  const [first] = bypasses;
  const queues = bypasses.map(({ queue }) => truncate(queue));
  const who = listClients(clientsOrEveryone([first.clients]), { maxItems: 2 });
  const bypass = `${who} can post a job for ${truncate(first.queue)} to another path, ${describeAuthLevel(first.permission)}`;
  const problem = `A Location does not guard ${joinList(queues, "and", 3)}: ${bypass}.`;
  const command = commandForMessage("lpadmin", "-p", first.queue, "-o", "printer-op-policy=NAME");
  return `${problem} Put these lines in the Limit for Print-Job and Create-Job of a Policy of its own, then run: ${command}`;
}
