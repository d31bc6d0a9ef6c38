// Decides each attempt that a message may stand for, and keeps those that cupsd answers as the message says.
//
// For "Returning HTTP Forbidden for CUPS-Add-Modify-Printer … from localhost", a signed-in user whom no line names gets
// 403 from the Require line of that operation's Limit. So that line is the cause, whichever users it asks for.

import { decide } from "../../access/decide/checks/decide.js";
import type { Verdict } from "../../access/decide/checks/verdict.js";
import type { Client, Identity, ParsedRequest } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { attemptTask, type Exchange } from "../../access/decide/task/attempt-task.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import { createInterner, uniqueBy } from "../../util/collections.js";
import type { Accounts } from "../machine/accounts.js";
import type { RefusalKind } from "../messages/message.js";
import type { MessageParts } from "../messages/recognise.js";
import { atOtherPaths, clientsOf, identitiesOf, namesRequest, rowOf, type Subject, subjectsOf } from "./attempts.js";

/** An attempt, and the last request of it with cupsd's answer. */
export interface DecidedAttempt extends Pick<Exchange, "parsedRequest" | "verdict"> {
  /** For a task: the exchange at which its client gives up. */
  failure?: Exchange;
  subject: Subject;
  sender: Omit<ParsedRequest, "action">;
}

export interface Refusals {
  /** One attempt for each line that gives the message's answer, the likeliest first. */
  likely: DecidedAttempt[];
  /** The refusals of clients whom the file keeps out altogether, where it lets others in. They may well be meant. */
  ofOutsiders: DecidedAttempt[];
  /** The refusals of what the program does only with a flag, such as lp -i. */
  ofOtherUses: DecidedAttempt[];
}

interface Question {
  server: Server;
  kind: RefusalKind;
  parts: MessageParts;
  accounts: Accounts | undefined;
}

const GET_PRINTER_ATTRIBUTES = codeOf("Get-Printer-Attributes");

export function isAddressRefusal({ checks }: Verdict): boolean {
  return checks.at(-1)?.admitted === false;
}

function passedLocation({ verdict }: DecidedAttempt): boolean {
  return verdict.checks[0]?.decision === "allow";
}

/** Undefined for a task that works. */
function decideAttempt(
  { server, kind }: Question,
  subject: Subject,
  client: Client,
  identity: Identity,
): DecidedAttempt | undefined {
  // Without TLS, a request for a password would show only as 426.
  const sender = { client, identity, tls: kind !== "upgrade" };
  if ("task" in subject) {
    const { failure } = attemptTask(server, { ...sender, ...subject });
    return failure && { parsedRequest: failure.parsedRequest, verdict: failure.verdict, failure, subject, sender };
  }
  const parsedRequest = { ...sender, action: subject.action };
  return { parsedRequest, verdict: decide(server, parsedRequest), subject, sender };
}

function decideAll(question: Question, subjects: readonly Subject[], clients: readonly Client[]): DecidedAttempt[] {
  const { server, parts, accounts } = question;
  return subjects.flatMap((subject) =>
    clients.flatMap((client) =>
      identitiesOf(rowOf(server, subject, client), parts, accounts).flatMap(
        (identity) => decideAttempt(question, subject, client, identity) ?? [],
      ),
    ),
  );
}

/**
 * cupsd logs an operation only once the request has passed a Location, so a Location that some attempt passes is not
 * the cause. If the usual path is closed to the client, it used another one, and CUPS's own clients need both open.
 */
function decideLoggedOperation(
  question: Question,
  subjects: readonly Subject[],
  clients: readonly Client[],
): DecidedAttempt[] {
  const attempts = decideAll(question, subjects, clients);
  if (attempts.some(passedLocation)) return attempts.filter(passedLocation);
  if (question.parts.method !== undefined) return attempts;
  const elsewhere = subjects.flatMap((one) => ("action" in one ? atOtherPaths(question.server, one.action) : []));
  return [...decideAll(question, elsewhere, clients).filter(passedLocation), ...attempts];
}

function givesAnswer({ kind, parts }: Question, { verdict, parsedRequest, failure }: DecidedAttempt): boolean {
  const { decision, queueRefusal, checks } = verdict;
  const giveUpReason = failure?.giveUpReason;
  if (queueRefusal === "needs-kerberos") return kind === "unauthorized";
  if (queueRefusal) {
    // add_job answers these two with client-error-not-authorized.
    const isNotAuthorized = queueRefusal === "not-shared" || queueRefusal === "user-not-allowed";
    return kind === queueRefusal || (isNotAuthorized && parts.status === "client-error-not-authorized");
  }
  switch (kind) {
    case "forbidden":
      return decision === "deny" && giveUpReason === undefined;
    case "unauthorized": {
      // Some releases answer 401 to a user who has signed in and is not listed.
      const refusesNamedUser = parts.user !== undefined && checks.at(-1)?.reason === "not-named";
      return decision === "authenticate" || giveUpReason === "document-sent" || refusesNamedUser;
    }
    case "upgrade":
      return decision === "encrypt";
    case "hidden":
      return !namesRequest(parts) && parsedRequest.action.operation === GET_PRINTER_ATTRIBUTES;
    default:
      return false;
  }
}

/** Keeps the first attempt for each line that refuses. A queue refuses only users who got past all else, so it comes first. */
function oneForEachLine(attempts: readonly DecidedAttempt[]): DecidedAttempt[] {
  const idOf = createInterner<unknown>();
  const byQueue = attempts.filter(({ verdict }) => verdict.queueRefusal);
  return uniqueBy([...byQueue, ...attempts], ({ verdict, parsedRequest }) => {
    if (verdict.queueRefusal) return `${verdict.queueRefusal} ${parsedRequest.action.path}`;
    const check = verdict.checks.at(-1);
    return `${idOf(check?.rules)} ${isAddressRefusal(verdict) ? idOf(check?.hostRule) : "user"}`;
  });
}

function isAdmittedAtRoot(server: Server, client: Client): boolean {
  const { checks } = decide(server, { client, identity: {}, tls: true, action: { method: "POST", path: "/" } });
  return checks[0]?.admitted === true;
}

function findForRequest(question: Question, subjects: readonly Subject[], clients: readonly Client[]): Refusals {
  const decideRequest = question.parts.operation === undefined ? decideAll : decideLoggedOperation;
  const refused = decideRequest(question, subjects, clients).filter((attempt) => givesAnswer(question, attempt));
  return { likely: oneForEachLine(refused), ofOutsiders: [], ofOtherUses: [] };
}

function findForProgram(question: Question, uses: readonly Subject[][], clients: readonly Client[]): Refusals {
  const { server, kind, parts } = question;
  const insiders = new Set(clients.filter((client) => isAdmittedAtRoot(server, client)));
  const admitsNetwork = [...insiders].some(({ local }) => !local);
  const ordered = [...insiders, ...clients.filter((client) => !insiders.has(client))];
  const attempts = uses.flat().flatMap((subject) => {
    // Network clients that share a row of the access matrix get the same answers.
    const distinct = uniqueBy(ordered, (client) => (client.local ? client : rowOf(server, subject, client)));
    return decideAll(question, [subject], distinct);
  });
  const refused = oneForEachLine(attempts.filter((attempt) => givesAnswer(question, attempt)));
  const byAddress = refused.filter(({ verdict }) => isAddressRefusal(verdict));
  const isOfOutsider = ({ sender }: DecidedAttempt): boolean => admitsNetwork && !insiders.has(sender.client);
  if (kind === "forbidden" && parts.program === undefined) {
    // A browser's bare Forbidden is nearly always about its address.
    const ofInsiders = byAddress.filter((attempt) => !isOfOutsider(attempt));
    return { likely: [...new Set([...ofInsiders, ...byAddress, ...refused])], ofOutsiders: [], ofOtherUses: [] };
  }
  const isUsual = ({ subject }: DecidedAttempt): boolean =>
    parts.program === undefined || uses[0]?.includes(subject) === true;
  const usual = refused.filter(isUsual);
  return {
    likely: usual.filter((attempt) => !isOfOutsider(attempt)),
    ofOutsiders: usual.filter(isOfOutsider),
    ofOtherUses: refused.filter((attempt) => !isUsual(attempt)),
  };
}

/** Finds the lines that give a message. Undefined if it names a request that cannot be read. */
export function findRefusals(
  server: Server,
  kind: RefusalKind,
  parts: MessageParts,
  accounts?: Accounts,
): Refusals | undefined {
  const question = { server, kind, parts, accounts };
  const uses = subjectsOf(server, kind, parts);
  if (uses.length === 0) return undefined;
  const clients = clientsOf(server, parts);
  return namesRequest(parts) ? findForRequest(question, uses.flat(), clients) : findForProgram(question, uses, clients);
}
