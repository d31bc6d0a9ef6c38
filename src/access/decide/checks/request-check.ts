import { handlerOf } from "../../../config/catalog/operations/guards.js";
import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";
import type { Probe } from "../request/request.js";
import { asksForUser, type Server } from "../server/server.js";
import { checkAddress, findHostRule } from "./address-check.js";
import { defaultTypeOf } from "./default-auth-type.js";
import { isOwnUriHost, isValidHost } from "./host-check.js";
import type { Match } from "./match.js";
import { findNameRule, type Person } from "./name-check.js";
import { refusalAfterPolicy, refusalBeforePolicy } from "./queue-check.js";
import type { AssumeUnknown, Check, Decision, Reason, Verdict } from "./verdict.js";

export const SCHEME_TYPES = { basic: "Basic", negotiate: "Negotiate", bearer: "Bearer", digest: "Digest" } as const;

/** One request on its way through the scheduler, under one set of answers about the unknown. */
export class RequestCheck {
  /** con->type once cupsdAuthorize has accepted the credentials. */
  provedAs: string | undefined;

  /** `certified` is the type that a local certificate, or peer credentials, count as. */
  constructor(
    private readonly server: Server,
    private readonly probe: Probe,
    private readonly ask: AssumeUnknown,
    certified?: string,
  ) {
    this.provedAs = certified;
  }

  /** The order of cupsdReadClient, then of the operation's handler in ipp.c. */
  run({ uri, isServable, location, limit }: Match): Verdict {
    const { server, probe } = this;
    const { action, client } = probe;
    if (!uri || (uri.host !== undefined && !isOwnUriHost(server, uri.host, this.ask)))
      return this.verdict("deny", [], "bad-uri");
    if (!isValidHost(server, client.local, probe.host, this.ask)) return this.verdict("bad-host", [], "bad-host");

    if (action.method === "OPTIONS")
      return {
        ...this.verdict("allow", [], "options"),
        decision: location && location.authType !== "None" ? "authenticate" : "allow",
      };
    if (!isServable) return this.verdict("deny", [], "bad-path");

    this.provedAs ??= this.acceptCredentials(location);
    const first = location ? this.check("location", location) : this.checkWithoutLocation();
    if (first.decision !== "allow") return this.verdict(first.decision, [first]);
    if (action.method === "PUT" && uri.resource !== CONFIG_PATH) return this.verdict("deny", [first], "put-elsewhere");
    if (action.operation === undefined) return this.verdict("allow", [first]);

    const handler = handlerOf(action.operation);
    if (!handler) return this.verdict("allow", [first], "unsupported");
    if (handler.localOnly && !client.local) return this.verdict("deny", [first], "local-only");
    const isSelf = (): boolean =>
      client.local || findHostRule(server, server.serverNameRules, client, this.ask) !== undefined;
    const early = refusalBeforePolicy(server, probe, isSelf);
    if (early) return { ...this.verdict("deny", [first]), queueRefusal: early };

    const unlisted: Decision = server.traits.unlistedOperationIsAllowed ? "allow" : "deny";
    const second: Check = limit
      ? this.check("policy", limit)
      : { stage: "policy", rules: undefined, decision: unlisted, reason: "no-rules", admitted: true };
    const late =
      second.decision === "allow" && refusalAfterPolicy(server, probe, this.provedAs !== undefined, this.ask);
    if (late)
      return {
        ...this.verdict(late === "needs-kerberos" ? "authenticate" : "deny", [first, second]),
        queueRefusal: late,
      };
    const hidden = handler.hidesReason && second.decision !== "allow";
    const vague = this.provedAs ? "deny" : "authenticate";
    return this.verdict(hidden ? vague : second.decision, [first, second]);
  }

  /** cupsdSendError turns a 401 into a 426 rather than invite a password onto a plain connection. */
  verdict(decision: Decision, checks: Check[], special?: Verdict["special"]): Verdict {
    const { client, tls, identity } = this.probe;
    const credentialsRefused = identity.user !== undefined && identity.auth !== "none" && this.provedAs === undefined;
    const upgrade = decision === "authenticate" && !tls && !client.local && this.server.wantsTlsForPasswords;
    const final = upgrade ? "encrypt" : decision;
    return { decision: final, checks, special: upgrade ? "upgrade" : special, credentialsRefused, unknowns: [] };
  }

  private defaultType(): string {
    return defaultTypeOf(this.server, this.ask);
  }

  /** cupsdAuthorize. The Location decides which credentials count, even where only the Policy asks for them. */
  private acceptCredentials(location: AccessRules | undefined): string | undefined {
    const { user, auth = "basic" } = this.probe.identity;
    if (user === undefined || auth === "none") return undefined;
    const wanted =
      !location || location.authType === "None" || location.authType === "Default"
        ? this.defaultType()
        : location.authType;
    const sent = SCHEME_TYPES[auth];
    if (sent === wanted) return sent;
    if (this.server.traits.refusesOtherCredentials || auth === "bearer" || auth === "digest") return undefined;
    return auth === "basic" ? wanted : sent;
  }

  private checkWithoutLocation(): Check {
    const { client } = this.probe;
    const hostTerm = client.local
      ? undefined
      : findHostRule(this.server, this.server.serverNameRules, client, this.ask);
    const admitted = client.local || hostTerm !== undefined;
    const decision = admitted ? "allow" : "deny";
    return { stage: "location", rules: undefined, decision, reason: "no-rules", admitted, hostRule: hostTerm };
  }

  /** cupsdIsAuthorized. */
  private check(stage: Check["stage"], rules: AccessRules): Check {
    const { server, probe, provedAs, ask } = this;
    const { admitted, hostTerm } = checkAddress(server, rules, probe.client, ask);
    const end = (decision: Decision, reason: Reason): Check => ({
      stage,
      rules,
      decision,
      reason,
      admitted,
      hostRule: hostTerm,
    });
    const both = rules.satisfy === "all";
    if (!admitted && both) return end("deny", "address");

    const type = rules.authType === "Default" ? this.defaultType() : rules.authType;
    if (rules.encryptionRequired && both && !probe.tls && !probe.client.local) {
      if ((type === "None" ? this.defaultType() : type) !== "Negotiate") return end("encrypt", "encryption");
    }
    if (!asksForUser(rules, type)) return end("allow", "open");

    const person = this.person(stage, type);
    if (!person) return both || !admitted ? end("authenticate", "no-credentials") : end("allow", "address-suffices");
    const basicWillDo = provedAs === "Basic" && server.traits.basicPassesForAnyType;
    if (provedAs && provedAs !== type && type !== "None" && !basicWillDo)
      return end("authenticate", "other-credentials");
    if (person.user === "root" && server.traits.rootPassesRequire) return end("allow", "root");
    if (rules.level === "user" && rules.names.length === 0) return end("allow", "any-user");

    const nameTerm = findNameRule(server, rules, person, type, ask);
    if (nameTerm)
      return { stage, rules, decision: "allow", reason: "named", admitted, hostRule: hostTerm, nameRule: nameTerm };
    const forbidden = person.proved || (server.traits.wrongUserIsForbidden && both && rules.level === "user");
    const decision = forbidden ? "deny" : "authenticate";
    return { stage, rules, decision, reason: "not-named", admitted, hostRule: hostTerm, takenFor: person.user };
  }

  /** In a Policy with no AuthType, the requesting-user-name attribute is believed. */
  private person(stage: Check["stage"], type: string): Person | undefined {
    const { identity, client, action } = this.probe;
    const proved = this.provedAs !== undefined;
    if (identity.user === undefined || (!proved && (type !== "None" || stage !== "policy"))) return undefined;
    const owned = stage === "policy" && handlerOf(action.operation)?.owned === true;
    const { user, groups, owner } = identity;
    if (proved || client.local || user !== "root") return { user, groups, owner, proved, owned };
    const remoteRoot = String(effectiveValue(this.server.model, "RemoteRoot"));
    return { user: remoteRoot, groups: [], owner, proved, owned };
  }
}
