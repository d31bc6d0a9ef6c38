import type { AccessRules, Entry, HostRule, NameRule } from "../../../config/model/model.js";
import type { Probe } from "../request/request.js";

export const DECISIONS = ["allow", "authenticate", "deny", "encrypt", "bad-host", "unknown"] as const;
export type Decision = (typeof DECISIONS)[number];

export type Unknown =
  | "interfaces"
  | "interface-list"
  | "client-name"
  | "groups"
  | "system-group"
  | "owner"
  | "server-name"
  | "kerberos"
  | "corrupt";

/** Answers a question about something unknown. One `detail` always gets one answer within a decision. */
export type AssumeUnknown = (unknown: Unknown, detail?: string) => boolean;

export type Reason =
  | "no-rules"
  | "address"
  | "encryption"
  | "open"
  | "address-suffices"
  | "no-credentials"
  | "other-credentials"
  | "any-user"
  | "root"
  | "named"
  | "not-named";

/** One run of cupsdIsAuthorized. */
export interface Check {
  stage: "location" | "policy";
  rules: AccessRules | undefined;
  decision: Decision;
  reason: Reason;
  admitted: boolean;
  /** The Allow or Deny that settled `admitted`, unless Order's default did. */
  hostRule?: HostRule;
  /** The name that no Require has. An unproved root from the network goes by RemoteRoot. */
  takenFor?: string;
  nameRule?: NameRule;
  /** For a form of the web interface: which of its two requests was checked. */
  request?: Probe;
}

export type QueueRefusal = "no-queue" | "not-shared" | "needs-kerberos" | "not-accepting" | "user-not-allowed";

export interface Verdict {
  /** Why the queue does not take the job, although cupsd.conf would. */
  queueRefusal?: QueueRefusal;
  decision: Decision;
  checks: Check[];
  /** What settled or changed the decision, apart from the checks. */
  special?:
    | "bad-host"
    | "bad-uri"
    | "bad-path"
    | "no-web-interface"
    | "no-way-back"
    | "read-from-disk"
    | "options"
    | "put-elsewhere"
    | "unsupported"
    | "local-only"
    | "upgrade";
  /** The credentials were sent, but cupsd did not take them. */
  credentialsRefused?: boolean;
  unknowns: Unknown[];
}

/** The line that settles what a check asks of the user. */
export function userLineOf({ rules, reason, admitted, nameRule: nameTerm }: Check): Entry | undefined {
  if (!rules || reason === "address" || reason === "no-rules") return undefined;
  const { setBy } = rules;
  if (reason === "encryption") return setBy.encryption;
  if (reason === "address-suffices" || (reason === "open" && !admitted)) return setBy.satisfy;
  if (reason === "open" || reason === "any-user") return setBy.level;
  if (reason === "other-credentials") return setBy.authType;
  return reason === "named" ? nameTerm?.entry : (rules.names[0]?.entry ?? setBy.level);
}
