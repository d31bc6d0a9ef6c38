import { findDirective } from "../../../config/catalog/directives/definitions.js";
import { CONFIG_PATH, operationName } from "../../../config/catalog/operations/operations.js";
import { QUEUE_PATH, TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";
import { truncate } from "../../../util/escape.js";
import { defaultTypeOf } from "../checks/default-auth-type.js";
import { matchOf } from "../checks/match.js";
import { nameIndex } from "../checks/name-check.js";
import { claimedName, createsJob } from "../checks/queue-check.js";
import { RequestCheck, SCHEME_TYPES } from "../checks/request-check.js";
import { decisiveUnknowns, explore } from "../checks/unknowns.js";
import type { AssumeUnknown, Decision, Unknown, Verdict } from "../checks/verdict.js";
import type { Action, Identity, Probe } from "../request/request.js";
import type { Server } from "../server/server.js";
import { actionOf, senderFor, type TaskProbe } from "./task-requests.js";

/** How a client proves its user. root-certificate: the file that members of SystemGroup can read on the server. */
export type SignIn = "peer" | "root-certificate" | "password";

/** One request of a task, as the client sent it last. */
export interface Exchange {
  request: TaskRequest;
  probe: Probe;
  verdict: Verdict;
  signIn: SignIn | undefined;
  /** Why the client gave up on a challenge that its user could have met. */
  stuck?: "document-sent" | "no-scheme";
}

/** What CUPS's own client achieves. */
export interface Attempt {
  decision: Decision;
  exchanges: Exchange[];
  /** The request at which it gave up. */
  failure?: Exchange;
  unknowns: Unknown[];
}

/** A client's connection, which keeps its TLS and its credentials from one request to the next. */
class Connection {
  private readonly identity: Identity & { user: string };
  private readonly exchanges: Exchange[] = [];
  private tls: boolean;
  private signIn: SignIn | undefined;
  private owner: string | undefined;

  constructor(
    private readonly server: Server,
    private readonly asked: TaskProbe,
    private readonly ask: AssumeUnknown,
  ) {
    this.identity = senderFor(server, asked.task, asked.identity);
    this.tls = asked.tls;
    this.owner = this.identity.owner;
  }

  run(): Attempt {
    const { exchanges } = this;
    for (const request of TASKS[this.asked.task].requests) {
      if (this.readsFromDisk(request)) continue;
      const first = this.send(request);
      if (first.verdict.decision === "allow" || request.optional) continue;
      if (request.fallback && this.send(request.fallback).verdict.decision === "allow") continue;
      return { decision: first.verdict.decision, exchanges, failure: first, unknowns: [] };
    }
    return { decision: "allow", exchanges, unknowns: [] };
  }

  /** get_cupsd_conf. */
  private readsFromDisk({ method, path }: TaskRequest): boolean {
    return method === "GET" && path === CONFIG_PATH && this.asked.client.local && this.identity.user === "root";
  }

  /** cupsDoRequest: it goes again after each challenge that it can meet. */
  private send(request: TaskRequest): Exchange {
    const tried = new Set<SignIn | undefined>([this.signIn]);
    let exchange = this.sendOnce(request);
    while (["encrypt", "authenticate"].includes(exchange.verdict.decision)) {
      if (request.sendsDocument && exchange.verdict.checks.at(-1)?.stage === "policy") {
        exchange.stuck = "document-sent";
        break;
      }
      if (exchange.verdict.decision === "encrypt") this.tls = true;
      else {
        this.signIn = this.answersTo(exchange).find((one) => !tried.has(one));
        if (!this.signIn) {
          if (!tried.has("password") && this.identity.auth !== "none") exchange.stuck = "no-scheme";
          break;
        }
        tried.add(this.signIn);
      }
      exchange = this.sendOnce(request);
    }
    const { probe, verdict } = exchange;
    if (createsJob(probe.action) && verdict.decision === "allow")
      this.owner = claimedName(this.server, probe, probe.identity.auth !== "none");
    this.exchanges.push(exchange);
    return exchange;
  }

  private sendOnce(request: TaskRequest): Exchange {
    const { server, signIn, owner, tls, ask } = this;
    const { client, host, to, port, target } = this.asked;
    const action = actionOf(server, request, target);
    const certified = this.certifiedType(action);
    const person: Identity =
      signIn === "root-certificate" ? { user: "root", groups: server.rootGroups } : this.identity;
    const proof = signIn === "password" ? this.identity.auth : "none";
    const identity: Identity = { ...person, owner, auth: certified ? undefined : proof };
    const probe: Probe = { client, identity, action, tls, host, to, port };
    const verdict = new RequestCheck(server, probe, ask, certified).run(matchOf(server, action));
    return { request, probe, verdict, signIn };
  }

  /** cupsdAuthorize takes peer credentials only where a Location covers the path. */
  private certifiedType({ path, method }: Action): string | undefined {
    const { server, signIn } = this;
    if (signIn === "root-certificate") return defaultTypeOf(server, this.ask);
    if (signIn !== "peer" || !server.locations.forRequest(path, method)) return undefined;
    const onlyRoot =
      peerSetting(server) === "root-only" || (method === "PUT" && server.traits.peerCredentialsCannotPut);
    return onlyRoot && this.identity.user !== "root" ? undefined : "Basic";
  }

  /** cupsDoAuthentication: what this machine can prove by itself comes before the password. */
  private answersTo(exchange: Exchange): SignIn[] {
    const { auth = "basic" } = this.identity;
    const hasPassword = auth !== "none" && SCHEME_TYPES[auth] === this.challengeOf(exchange);
    const own = this.localProof(exchange);
    return [...(own ? [own] : []), ...(hasPassword ? (["password"] as const) : [])];
  }

  /** cups_local_auth. */
  private localProof({ verdict }: Exchange): SignIn | undefined {
    const { server, ask } = this;
    const { client, task } = this.asked;
    const rules = verdict.checks.at(-1)?.rules;
    if (!client.local || !rules || task === "read-logs") return undefined;
    if (!client.address && peerSetting(server) !== "off") return "peer";
    if (!nameIndex(server, rules).system) return undefined;
    const { user, groups } = this.identity;
    const isMember = (): boolean => {
      if (!groups) return ask("groups", "true ");
      if (!server.systemGroups) return groups.length > 0 && ask("system-group");
      return groups.some((group) => server.systemGroups?.includes(group));
    };
    return user === "root" || isMember() ? "root-certificate" : undefined;
  }

  /** send_http_error and cupsdSendHeader: the type that the 401 asks for. */
  private challengeOf({ request, verdict }: Exchange): string {
    const { server } = this;
    if (verdict.queueRefusal === "needs-kerberos") return "Negotiate";
    const check = verdict.checks.at(-1);
    const isForQueue = check?.stage === "policy" && request.forQueue;
    const queuePath = actionOf(server, { method: "POST", path: QUEUE_PATH }, this.asked.target).path;
    const blocks = [isForQueue ? server.locations.forRequest(queuePath, "POST") : undefined, check?.rules];
    const type = blocks.find((rules) => rules && rules.authType !== "None")?.authType ?? "Default";
    const named = type === "Default" ? defaultTypeOf(server, this.ask) : type;
    return named === "None" && check?.rules && check.rules.authType !== "Default" ? check.rules.authType : named;
  }
}

function peerSetting({ model }: Server): unknown {
  return findDirective("PeerCred", model.release)?.available ? effectiveValue(model, "PeerCred") : "on";
}

/** Plays a task as its client does. The answer is unknown only if it is not known whether the task gets done. */
export function attemptTask(server: Server, asked: TaskProbe): Attempt {
  const all = explore((ask) => new Connection(server, asked, ask).run());
  const [{ result }] = all;
  const works = ({ decision }: Attempt): boolean => decision === "allow";
  if (all.every((other) => works(other.result) === works(result))) return result;
  return { decision: "unknown", exchanges: [], unknowns: decisiveUnknowns(all, works) };
}

/** Such as "Create-Job to /printers/desk". */
export function describeExchange({ probe: { action } }: Exchange): string {
  const { operation, method, path } = action;
  return `${operation === undefined ? method : `${operationName(operation)} to`} ${truncate(path)}`;
}
