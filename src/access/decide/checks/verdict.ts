import type { AccessRules, Entry, HostRule, NameRule } from "../../../config/model/model.js";
import type { ParsedRequest } from "../request/request.js";

export const DECISIONS = ["allow", "authenticate", "deny", "encrypt", "bad-host", "unknown"] as const;
export type Decision = (typeof DECISIONS)[number];

/** A fact that a decision may depend on, and that is neither in the file nor in the request. */
export type UnknownFact =
  /** The server's interfaces, for @LOCAL and @IF. */
  | "interfaces"
  /** If cupsd has listed its interfaces yet, which makes their names valid in a Host header. */
  | "interface-list"
  /** The name that reverse DNS gives the client. */
  | "client-name"
  /** The user's groups, or if the user has an account at all. */
  | "groups"
  /** The SystemGroup of cups-files.conf. */
  | "system-group"
  /** The owner of the job or subscription. */
  | "owner"
  | "server-name"
  /** If the machine is set up for Kerberos, for DefaultAuthType Auto. */
  | "kerberos"
  /** What an entry that cupsd holds through a dangling pointer happens to match. */
  | "corrupt";

/**
 * Gives the assumed answer to a yes-or-no question about an unknown fact. `detail` distinguishes questions about one
 * fact, such as two lists of groups. Within one run, the same question always gets the same answer.
 */
export type AssumeUnknown = (unknown: UnknownFact, detail?: string) => boolean;

/** The step at which the check of a block ended. */
export type CheckReason =
  /** No Location covers the path, or the Policy has no Limit for the operation. */
  | "no-rules"
  /** Order, Allow and Deny keep the client out. */
  | "address"
  | "encryption"
  /** The block asks for no user. */
  | "open"
  /** Under Satisfy any, an allowed address needs no user. */
  | "address-suffices"
  | "no-credentials"
  /** The credentials are of another type than the block's AuthType. */
  | "other-credentials"
  /** The block asks for a user, and names none. */
  | "any-user"
  /** The release lets root pass every Require. */
  | "root"
  /** A name in Require matches the user. */
  | "named"
  | "not-named";

/** The result of checking a request against one Location or Limit: one run of cupsdIsAuthorized. */
export interface BlockCheck {
  stage: "location" | "policy";
  /** Undefined if there is no block for the request. */
  rules: AccessRules | undefined;
  decision: Decision;
  reason: CheckReason;
  /** True if Order, Allow and Deny let the client in. Under Satisfy any, a request can pass without that. */
  admitted: boolean;
  /** The Allow or Deny that settled `admitted`, unless Order's default did. */
  hostRule?: HostRule;
  /** For "not-named": the name that cupsd looked for. That is RemoteRoot for an unproved root from the network. */
  unmatchedUser?: string;
  /** For "named": the name that matched. */
  nameRule?: NameRule;
  /** For a form of the web interface: which of its two requests was checked. */
  request?: ParsedRequest;
}

export type QueueRefusal = "no-queue" | "not-shared" | "needs-kerberos" | "not-accepting" | "user-not-allowed";

/** Something other than a block that settled or changed a decision. */
export type SpecialCase =
  /** The Host header is not one of the server's names. */
  | "bad-host"
  /** The path cannot be parsed, or names another server. */
  | "bad-uri"
  /** The path has "..", or a character that cupsd rejects. */
  | "bad-path"
  | "no-web-interface"
  /** The web interface has no local listener through which to call cupsd. */
  | "no-way-back"
  /** The web interface reads the file itself, so no block for that file applies. */
  | "read-from-disk"
  /** The method is OPTIONS. */
  | "options"
  /** A PUT to any path but that of cupsd.conf. */
  | "put-elsewhere"
  /** cupsd does not implement the operation, and so never asks the Policy. */
  | "unsupported"
  /** The operation is only for clients on this machine. */
  | "local-only"
  /** cupsd asks for TLS before it asks for a password. */
  | "upgrade";

/** cupsd's answer to one request, and how it came about. */
export interface Verdict {
  decision: Decision;
  /** The blocks that the request met, in order. None follows one that failed. */
  checks: BlockCheck[];
  /** Why the queue does not take the job, although cupsd.conf would. */
  queueRefusal?: QueueRefusal;
  specialCase?: SpecialCase;
  /** True if credentials were sent, and cupsd did not accept them. */
  credentialsRefused?: boolean;
  /** For the decision "unknown": the facts that it depends on. */
  unknowns: UnknownFact[];
}

/** The line that is responsible for a check's result. Undefined if the address decided it, or there is no block. */
export function responsibleEntryOf({ rules, reason, admitted, nameRule }: BlockCheck): Entry | undefined {
  if (!rules) return undefined;
  const { setBy } = rules;
  switch (reason) {
    case "address":
    case "no-rules":
      return undefined;
    case "encryption":
      return setBy.encryption;
    case "address-suffices":
      return setBy.satisfy;
    case "open":
      return admitted ? setBy.level : setBy.satisfy;
    case "any-user":
      return setBy.level;
    case "other-credentials":
      return setBy.authType;
    case "named":
      return nameRule?.entry;
    default:
      return rules.names[0]?.entry ?? setBy.level;
  }
}
