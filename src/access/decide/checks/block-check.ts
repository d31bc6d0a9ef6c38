// Checks a request against one Location or Limit, as cupsdIsAuthorized does: the address, the encryption, the user.

import { checksOfOperation } from "../../../config/catalog/operations/supported-operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import type { ParsedRequest } from "../request/request.js";
import { requiresUserName, type Server } from "../server/server.js";
import { checkAddress } from "./address-check.js";
import { resolveDefaultAuthType } from "./default-auth-type.js";
import { findNameRule, type RequestUser } from "./name-check.js";
import { effectiveUserName } from "./queue-check.js";
import type { AssumeUnknown, BlockCheck, CheckReason, Decision } from "./verdict.js";

/** A request whose credentials cupsd has looked at. */
export interface RequestState {
  readonly server: Server;
  readonly request: ParsedRequest;
  readonly assume: AssumeUnknown;
  /** con->type: the auth type under which cupsdAuthorize has accepted the credentials, if it has. */
  readonly authenticatedAs: string | undefined;
}

/** Undefined if the block knows of no user. A Limit with no AuthType believes the requesting-user-name attribute. */
function userOf(state: RequestState, stage: BlockCheck["stage"], authType: string): RequestUser | undefined {
  const { server, request } = state;
  const { identity, client, action } = request;
  const isAuthenticated = state.authenticatedAs !== undefined;
  const believesName = stage === "policy" && authType === "None";
  if (identity.user === undefined || !(isAuthenticated || believesName)) return undefined;
  const isRemoteRoot = identity.user === "root" && !isAuthenticated && !client.local;
  return {
    user: effectiveUserName(server, request, isAuthenticated),
    groups: isRemoteRoot ? [] : identity.groups,
    owner: identity.owner,
    isAuthenticated,
    hasOwner: stage === "policy" && checksOfOperation(action.operation)?.hasOwner === true,
  };
}

/** Encryption Required does not apply to this machine, to Kerberos, or under Satisfy any. */
function lacksEncryption({ server, request, assume }: RequestState, rules: AccessRules, authType: string): boolean {
  if (!rules.encryptionRequired || rules.satisfy !== "all" || request.tls || request.client.local) return false;
  const typeInUse = authType === "None" ? resolveDefaultAuthType(server, assume) : authType;
  return typeInUse !== "Negotiate";
}

/** True if the credentials were accepted under another auth type than the one that the block asks for. */
function hasOtherCredentials({ server, authenticatedAs }: RequestState, authType: string): boolean {
  if (!authenticatedAs || authenticatedAs === authType || authType === "None") return false;
  return !(authenticatedAs === "Basic" && server.traits.basicPassesForAnyType);
}

export function checkBlock(state: RequestState, stage: BlockCheck["stage"], rules: AccessRules): BlockCheck {
  const { server, request, assume } = state;
  const address = checkAddress(server, rules, request.client, assume);
  const { admitted } = address;
  const result = (decision: Decision, reason: CheckReason): BlockCheck => ({
    stage,
    rules,
    decision,
    reason,
    admitted,
    hostRule: address.hostRule,
  });
  const isSatisfyAll = rules.satisfy === "all";
  if (!admitted && isSatisfyAll) return result("deny", "address");

  const authType = rules.authType === "Default" ? resolveDefaultAuthType(server, assume) : rules.authType;
  if (lacksEncryption(state, rules, authType)) return result("encrypt", "encryption");
  if (!requiresUserName(rules, authType)) return result("allow", "open");

  const sender = userOf(state, stage, authType);
  if (!sender) {
    const doesAddressSuffice = admitted && !isSatisfyAll;
    return doesAddressSuffice ? result("allow", "address-suffices") : result("authenticate", "no-credentials");
  }
  if (hasOtherCredentials(state, authType)) return result("authenticate", "other-credentials");
  if (sender.user === "root" && server.traits.rootPassesRequire) return result("allow", "root");
  if (rules.level === "user" && rules.names.length === 0) return result("allow", "any-user");

  const nameRule = findNameRule(server, rules, sender, authType, assume);
  if (nameRule) {
    const allowed = result("allow", "named");
    allowed.nameRule = nameRule;
    return allowed;
  }
  const forbidsClaimedName = server.traits.wrongUserIsForbidden && isSatisfyAll && rules.level === "user";
  const refused = result(sender.isAuthenticated || forbidsClaimedName ? "deny" : "authenticate", "not-named");
  refused.unmatchedUser = sender.user;
  return refused;
}
