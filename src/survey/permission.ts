import { type AccessRequest, type Action, type AuthScheme, type Client, toRequest } from "../access/request.js";
import type { Server } from "../access/server.js";
import { effectiveValue } from "../model/effective.js";
import { listOf } from "../text/words.js";
import { type IdentityClass, outranks } from "./identity-classes.js";
import { checkpointsOf, findWitness, identitiesFor, type Witness } from "./witness.js";

/** The least that a client needs for one activity. */
export interface Permission {
  allowed: boolean | "unknown";
  /** Null when no user is asked for; "none" when a name is believed without proof. */
  auth: AuthScheme | null;
  users: string[];
  /** required: refused without TLS. requested: the password is asked for only over TLS. */
  encryption: "required" | "requested" | "optional";
  /** Set when the easiest way is not at the path that clients normally use. */
  path?: string;
  /** Set when the easiest way is a form on this page of the web interface. */
  form?: string;
  /** For seeing jobs: the attributes that are left out of other people's, or "all". */
  hidden?: string[];
  example?: AccessRequest;
}

const NO: Permission = { allowed: false, auth: null, users: [], encryption: "optional" };

export function permissionAt(server: Server, action: Action, clients: readonly Client[]): Permission {
  const passing: (Witness & { who: IdentityClass })[] = [];
  let unknown = false;
  for (const who of identitiesFor(checkpointsOf(server, action), action)) {
    const easiest = passing[0]?.who.identity;
    if (easiest && (easiest.auth !== who.identity.auth || passing.some((weaker) => outranks(who, weaker.who))))
      continue;
    const witness = findWitness(server, action, clients, [who], ({ decision }) => {
      unknown ||= decision === "unknown";
      return decision === "allow";
    });
    if (witness) passing.push({ ...witness, who });
  }
  const [first] = passing;
  if (!first) return unknown ? { ...NO, allowed: "unknown" } : NO;
  const { probe } = first;
  const auth = probe.identity.auth ?? null;
  const asked =
    auth && auth !== "none" && !probe.client.local && effectiveValue(server.model, "DefaultEncryption") === "Required";
  const withoutTls = asked ? "requested" : "optional";
  const users = auth
    ? passing.map(({ who }) => who.label.replace(/^a user in /, "").replace(/(?<=@SYSTEM) \(.*?\)/, ""))
    : [];
  return {
    allowed: true,
    auth,
    users,
    encryption: probe.tls ? "required" : withoutTls,
    example: toRequest(probe),
  };
}

/** Higher for what takes less. */
export function ease({ allowed, auth, users, encryption }: Permission): number {
  if (allowed !== true) return allowed ? 1 : 0;
  const forProof = auth === "none" ? 20 : 10;
  const forAnyUser = users[0] === "any user" ? 4 : 0;
  const forPlain = encryption === "required" ? 0 : 2;
  return (auth === null ? 30 : forProof) + forAnyUser + forPlain;
}

const PROOF_NOUNS: Readonly<Record<AuthScheme, string>> = {
  none: "name only",
  basic: "password",
  digest: "password",
  negotiate: "Kerberos",
  bearer: "token",
};

export function describePermission({ allowed, auth, users, encryption }: Permission, local: boolean): string {
  if (allowed !== true) return allowed ? "unknown" : "no";
  const inClear = auth === "basic" && !local ? ", no TLS" : "";
  const tls = { required: ", TLS only", requested: ", TLS", optional: inClear }[encryption];
  return auth ? `${listOf(users, "or", 3)} (${PROOF_NOUNS[auth]}${tls})` : `yes${tls}`;
}
