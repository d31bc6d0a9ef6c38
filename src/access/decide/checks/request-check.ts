import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import { checksOfOperation } from "../../../config/catalog/operations/supported-operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import type { ParsedRequest } from "../request/request.js";
import type { Server } from "../server/server.js";
import { findHostRule } from "./address-check.js";
import { checkBlock, type RequestState } from "./block-check.js";
import { resolveDefaultAuthType } from "./default-auth-type.js";
import { isOwnUriHost, isValidHost } from "./host-header-check.js";
import { refusalAfterPolicy, refusalBeforePolicy } from "./queue-check.js";
import type { RequestMatch } from "./request-match.js";
import type { AssumeUnknown, BlockCheck, Decision, SpecialCase, Verdict } from "./verdict.js";

/** The AuthType that goes with each HTTP authentication scheme. */
export const AUTH_TYPE_BY_SCHEME = {
  basic: "Basic",
  negotiate: "Negotiate",
  bearer: "Bearer",
  digest: "Digest",
} as const;

/** One request on its way through cupsd, under one set of assumptions about the unknown facts. */
export class RequestCheck implements RequestState {
  authenticatedAs: string | undefined;

  /** `localAuthType` is set if a local certificate or peer credentials prove the user: the type that they count as. */
  constructor(
    readonly server: Server,
    readonly request: ParsedRequest,
    readonly assume: AssumeUnknown,
    localAuthType?: string,
  ) {
    this.authenticatedAs = localAuthType;
  }

  /** Makes the checks in the order of cupsdReadClient, and stops at the first that fails. */
  run({ uri, isServable, location, limit }: RequestMatch): Verdict {
    const { server, assume } = this;
    const { action, client, host } = this.request;
    if (!uri) return this.verdict("deny", [], "bad-uri");
    if (uri.host !== undefined && !isOwnUriHost(server, uri.host, assume)) return this.verdict("deny", [], "bad-uri");
    if (!isValidHost(server, client.local, host, assume)) return this.verdict("bad-host", [], "bad-host");
    if (action.method === "OPTIONS") return this.answerOptions(location);
    if (!isServable) return this.verdict("deny", [], "bad-path");

    this.authenticatedAs ??= this.acceptCredentials(location);
    const locationCheck = location ? checkBlock(this, "location", location) : this.checkWithoutLocation();
    if (locationCheck.decision !== "allow") return this.verdict(locationCheck.decision, [locationCheck]);
    if (action.method === "PUT" && uri.resource !== CONFIG_PATH)
      return this.verdict("deny", [locationCheck], "put-elsewhere");
    if (action.operation === undefined) return this.verdict("allow", [locationCheck]);
    return this.checkOperation(locationCheck, limit);
  }

  /** Builds the verdict. cupsdSendError turns a 401 into a 426 rather than invite a password onto a plain connection. */
  verdict(decision: Decision, checks: BlockCheck[], specialCase?: SpecialCase): Verdict {
    const { client, tls, identity } = this.request;
    const sentCredentials = identity.user !== undefined && identity.auth !== "none";
    const mustUpgrade = decision === "authenticate" && !tls && !client.local && this.server.requiresTlsForPasswords;
    return {
      decision: mustUpgrade ? "encrypt" : decision,
      checks,
      specialCase: mustUpgrade ? "upgrade" : specialCase,
      credentialsRefused: sentCredentials && this.authenticatedAs === undefined,
      unknowns: [],
    };
  }

  /** cupsd answers OPTIONS without checking the client. The answer is 401 if the Location has an AuthType. */
  private answerOptions(location: AccessRules | undefined): Verdict {
    const hasAuthType = location !== undefined && location.authType !== "None";
    return { ...this.verdict("allow", [], "options"), decision: hasAuthType ? "authenticate" : "allow" };
  }

  /** The checks of an IPP operation that has passed its Location, in the order of its handler in ipp.c. */
  private checkOperation(locationCheck: BlockCheck, limit: AccessRules | undefined): Verdict {
    const { server, request, assume } = this;
    const operation = checksOfOperation(request.action.operation);
    if (!operation) return this.verdict("allow", [locationCheck], "unsupported");
    if (operation.localOnly && !request.client.local) return this.verdict("deny", [locationCheck], "local-only");
    const earlyRefusal = refusalBeforePolicy(server, request, () => this.checkWithoutLocation().admitted);
    if (earlyRefusal) return { ...this.verdict("deny", [locationCheck]), queueRefusal: earlyRefusal };

    const policyCheck = limit ? checkBlock(this, "policy", limit) : this.checkWithoutLimit();
    const checks = [locationCheck, policyCheck];
    const isAuthenticated = this.authenticatedAs !== undefined;
    if (policyCheck.decision !== "allow") {
      if (!operation.usesValidateUser) return this.verdict(policyCheck.decision, checks);
      // validate_user drops the Policy's own status.
      return this.verdict(isAuthenticated ? "deny" : "authenticate", checks);
    }

    const lateRefusal = refusalAfterPolicy(server, request, isAuthenticated, assume);
    if (!lateRefusal) return this.verdict("allow", checks);
    const decision = lateRefusal === "needs-kerberos" ? "authenticate" : "deny";
    return { ...this.verdict(decision, checks), queueRefusal: lateRefusal };
  }

  /**
   * The auth type under which cupsdAuthorize accepts the credentials, or undefined if it does not. The Location decides
   * which credentials count, even where only the Policy asks for them.
   */
  private acceptCredentials(location: AccessRules | undefined): string | undefined {
    const { server } = this;
    const { user, auth = "basic" } = this.request.identity;
    if (user === undefined || auth === "none") return undefined;
    const ownType = location?.authType ?? "None";
    const wantedType =
      ownType === "None" || ownType === "Default" ? resolveDefaultAuthType(server, this.assume) : ownType;
    const sentType = AUTH_TYPE_BY_SCHEME[auth];
    if (sentType === wantedType) return sentType;
    if (server.traits.refusesOtherCredentials || auth === "bearer" || auth === "digest") return undefined;
    // The other releases count a password as the wanted type, and a Kerberos ticket as what it is.
    return auth === "basic" ? wantedType : sentType;
  }

  /** A path that no Location covers is open only to the server itself: a local client, or one named as ServerName. */
  private checkWithoutLocation(): BlockCheck {
    const { server, assume } = this;
    const { client } = this.request;
    const hostRule = client.local ? undefined : findHostRule(server, server.serverNameRules, client, assume);
    const admitted = client.local || hostRule !== undefined;
    const decision = admitted ? "allow" : "deny";
    return { stage: "location", rules: undefined, decision, reason: "no-rules", admitted, hostRule };
  }

  private checkWithoutLimit(): BlockCheck {
    const decision = this.server.traits.unlistedOperationIsAllowed ? "allow" : "deny";
    return { stage: "policy", rules: undefined, decision, reason: "no-rules", admitted: true };
  }
}
