// Plays a task as CUPS's own client does it. A task is a series of requests on one connection. When cupsd asks for TLS
// or for credentials, the client meets that if it can, and sends the request again.
//
// For example, "print" is lp's Get-Printer-Attributes, Create-Job and Send-Document. If only Send-Document needs a
// password, each request alone could pass, but the task fails: lp does not send its document a second time.

import { CONFIG_PATH, operationName } from "../../../config/catalog/operations/operations.js";
import { QUEUE_PATH, TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../../config/model/model.js";
import { truncate } from "../../../util/escape.js";
import { resolveDefaultAuthType } from "../checks/default-auth-type.js";
import { assumeMembership, isInSystemGroup, nameIndex } from "../checks/name-check.js";
import { createsJob, effectiveUserName } from "../checks/queue-check.js";
import { AUTH_TYPE_BY_SCHEME, RequestCheck } from "../checks/request-check.js";
import { matchRequest } from "../checks/request-match.js";
import { decisiveUnknowns, runForEachAssumption } from "../checks/unknowns.js";
import type { AssumeUnknown, Decision, UnknownFact, Verdict } from "../checks/verdict.js";
import type { Identity, ParsedRequest, RequestAction } from "../request/request.js";
import type { Server } from "../server/server.js";
import { actionOf, identityForTask, type ParsedTask } from "./task-requests.js";

/**
 * How a client proves its user. peer: the credentials of the Unix socket. root-certificate: the file that members of
 * SystemGroup can read on the server. password: whatever the user's own scheme is, a ticket or a token too.
 */
export type AuthMethod = "peer" | "root-certificate" | "password";

/** One request of a task, with cupsd's answer to the client's last try at it. */
export interface Exchange {
  /** The request as the catalog lists it. */
  request: TaskRequest;
  /** The request as it was sent. */
  parsedRequest: ParsedRequest;
  verdict: Verdict;
  authMethod: AuthMethod | undefined;
  /**
   * Why the client gave up on a challenge that its user could have met. document-sent: the challenge came after the
   * document. no-scheme: cupsd asked for another kind of credentials than the user has.
   */
  giveUpReason?: "document-sent" | "no-scheme";
}

/** The result of playing a task. */
export interface TaskAttempt {
  decision: Decision;
  exchanges: Exchange[];
  /** The request at which the client gave up. */
  failure?: Exchange;
  unknowns: UnknownFact[];
}

function isAllowed({ verdict }: Exchange): boolean {
  return verdict.decision === "allow";
}

/** True if cupsd asks for TLS or for credentials. */
function isChallenge({ verdict }: Exchange): boolean {
  return verdict.decision === "encrypt" || verdict.decision === "authenticate";
}

/** A client's connection, which keeps its TLS and its credentials from one request to the next. */
class Connection {
  private readonly identity: Identity & { user: string };
  private readonly exchanges: Exchange[] = [];
  private tls: boolean;
  private authMethod: AuthMethod | undefined;
  /** The owner of the job that the task is about. Once the client has created a job, that is the client's user. */
  private owner: string | undefined;

  constructor(
    private readonly server: Server,
    private readonly parsedTask: ParsedTask,
    private readonly assume: AssumeUnknown,
  ) {
    this.identity = identityForTask(server, parsedTask.task, parsedTask.identity);
    this.tls = parsedTask.tls;
    this.owner = this.identity.owner;
  }

  run(): TaskAttempt {
    const { exchanges } = this;
    for (const request of TASKS[this.parsedTask.task].requests) {
      if (this.readsFromDisk(request)) continue;
      const exchange = this.send(request);
      if (isAllowed(exchange) || request.optional) continue;
      if (request.fallback && isAllowed(this.send(request.fallback))) continue;
      return { decision: exchange.verdict.decision, exchanges, failure: exchange, unknowns: [] };
    }
    return { decision: "allow", exchanges, unknowns: [] };
  }

  /** get_cupsd_conf: root on the server itself reads cupsd.conf from the disk, and does not ask cupsd for it. */
  private readsFromDisk({ method, path }: TaskRequest): boolean {
    return method === "GET" && path === CONFIG_PATH && this.parsedTask.client.local && this.identity.user === "root";
  }

  private send(request: TaskRequest): Exchange {
    const exchange = this.sendWithRetries(request);
    const sent = exchange.parsedRequest;
    if (createsJob(sent.action) && isAllowed(exchange))
      this.owner = effectiveUserName(this.server, sent, sent.identity.auth !== "none");
    this.exchanges.push(exchange);
    return exchange;
  }

  /** As in cupsDoRequest, the client sends a request again after each challenge that it can meet. */
  private sendWithRetries(request: TaskRequest): Exchange {
    const tried = new Set([this.authMethod]);
    let exchange = this.sendOnce(request);
    while (isChallenge(exchange)) {
      const { decision, checks } = exchange.verdict;
      if (request.sendsDocument && checks.at(-1)?.stage === "policy")
        return { ...exchange, giveUpReason: "document-sent" };
      if (decision === "encrypt") {
        this.tls = true;
      } else {
        this.authMethod = this.authMethodsFor(exchange).find((method) => !tried.has(method));
        if (!this.authMethod) {
          const hasUnusedCredentials = !tried.has("password") && this.identity.auth !== "none";
          return hasUnusedCredentials ? { ...exchange, giveUpReason: "no-scheme" } : exchange;
        }
        tried.add(this.authMethod);
      }
      exchange = this.sendOnce(request);
    }
    return exchange;
  }

  private sendOnce(request: TaskRequest): Exchange {
    const { server, authMethod, owner, tls, assume } = this;
    const { client, host, to, port, target } = this.parsedTask;
    const action = actionOf(server, request, target);
    const localAuthType = this.localAuthType(action);
    const { user, groups }: Identity =
      authMethod === "root-certificate" ? { user: "root", groups: server.rootGroups } : this.identity;
    const scheme = authMethod === "password" ? this.identity.auth : "none";
    const identity: Identity = { user, groups, owner, auth: localAuthType ? undefined : scheme };
    const sent: ParsedRequest = { client, identity, action, tls, host, to, port };
    const verdict = new RequestCheck(server, sent, assume, localAuthType).run(matchRequest(server, action));
    return { request, parsedRequest: sent, verdict, authMethod };
  }

  /** The auth type that the local certificate or the peer credentials count as. Undefined if cupsd accepts neither. */
  private localAuthType({ path, method }: RequestAction): string | undefined {
    const { server, authMethod } = this;
    if (authMethod === "root-certificate") return resolveDefaultAuthType(server, this.assume);
    // cupsdAuthorize takes peer credentials only where a Location covers the path.
    if (authMethod !== "peer" || !server.locations.forRequest(path, method)) return undefined;
    const isOnlyForRoot =
      server.peerCred === "root-only" || (method === "PUT" && server.traits.peerCredentialsCannotPut);
    return isOnlyForRoot && this.identity.user !== "root" ? undefined : "Basic";
  }

  /** The ways in which the client can answer a 401. cupsDoAuthentication tries the local one before the password. */
  private authMethodsFor(exchange: Exchange): AuthMethod[] {
    const { auth = "basic" } = this.identity;
    const hasWantedCredentials = auth !== "none" && AUTH_TYPE_BY_SCHEME[auth] === this.challengeTypeOf(exchange);
    const localMethod = this.localAuthMethod(exchange);
    const methods: AuthMethod[] = localMethod ? [localMethod] : [];
    if (hasWantedCredentials) methods.push("password");
    return methods;
  }

  /** How a client on the server itself can prove its user without a password, as in cups_local_auth. */
  private localAuthMethod({ verdict }: Exchange): AuthMethod | undefined {
    const { server } = this;
    const { client, task } = this.parsedTask;
    const rules = verdict.checks.at(-1)?.rules;
    // The logs are read with a browser, which has no local authentication.
    if (!client.local || !rules || task === "read-logs") return undefined;
    if (!client.address && server.peerCred !== "off") return "peer";
    const requiresSystem = nameIndex(server, rules).system !== undefined;
    return requiresSystem && this.canReadRootCertificate() ? "root-certificate" : undefined;
  }

  private canReadRootCertificate(): boolean {
    const { user, groups } = this.identity;
    if (user === "root") return true;
    if (!groups) return assumeMembership([], true, this.assume);
    return isInSystemGroup(groups, this.server.systemGroups, this.assume);
  }

  /** The auth type that a 401 asks for, as send_http_error and cupsdSendHeader choose it. */
  private challengeTypeOf({ request, verdict }: Exchange): string {
    if (verdict.queueRefusal === "needs-kerberos") return "Negotiate";
    const check = verdict.checks.at(-1);
    const refusingBlock = check?.rules;
    // If a Policy refuses a request for a queue, the AuthType of the queue's Location comes before that of the Limit.
    const queueLocation = check?.stage === "policy" && request.forQueue ? this.queueLocation() : undefined;
    const blockWithType = [queueLocation, refusingBlock].find((rules) => rules && rules.authType !== "None");
    const written = blockWithType?.authType ?? "Default";
    const type = written === "Default" ? resolveDefaultAuthType(this.server, this.assume) : written;
    // Under DefaultAuthType None, a type that the refusing block names itself still counts.
    if (type === "None" && refusingBlock && refusingBlock.authType !== "Default") return refusingBlock.authType;
    return type;
  }

  private queueLocation(): AccessRules | undefined {
    const { path } = actionOf(this.server, { method: "POST", path: QUEUE_PATH }, this.parsedTask.target);
    return this.server.locations.forRequest(path, "POST");
  }
}

/** The decision is "unknown" only if the unknown facts decide whether the task succeeds, not just how it fails. */
export function attemptTask(server: Server, parsedTask: ParsedTask): TaskAttempt {
  const possibilities = runForEachAssumption((assume) => new Connection(server, parsedTask, assume).run());
  const first = possibilities[0].result;
  const succeeds = ({ decision }: TaskAttempt): boolean => decision === "allow";
  if (possibilities.every(({ result }) => succeeds(result) === succeeds(first))) return first;
  return { decision: "unknown", exchanges: [], unknowns: decisiveUnknowns(possibilities, succeeds) };
}

/** Such as "Create-Job to /printers/desk". */
export function describeExchange(exchange: Exchange): string {
  const { operation, method, path } = exchange.parsedRequest.action;
  return operation === undefined ? `${method} ${truncate(path)}` : `${operationName(operation)} to ${truncate(path)}`;
}
