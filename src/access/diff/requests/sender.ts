// The user and the connection that a change of access is about, as data and in words.

import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { AuthScheme } from "../../decide/request/request.js";
import { ANONYMOUS, type IdentityClass } from "../../matrix/classes/identity-classes.js";
import type { RequestDifference } from "./request-comparison.js";

interface SendingUser {
  auth: AuthScheme;
  names: string[];
  groups: { name: string; isSystemGroup: boolean }[];
  isOwner: boolean;
}

/** Holds only the facts that the report shows, so that changes with equal senders can be reported as one. */
export interface Sender {
  /** Undefined for an anonymous user. */
  user: SendingUser | undefined;
  tls: boolean;
  /** The address of the server, where it matters. Null for one that no Listen names. */
  address: string | null | undefined;
  port: number | undefined;
}

function userOf({ identity, userSet }: IdentityClass): SendingUser {
  const groups = (identity.groups ?? []).map((name) => ({ name, isSystemGroup: !userSet.groups.includes(name) }));
  return { auth: identity.auth ?? "basic", names: userSet.names, groups, isOwner: userSet.owner };
}

export function senderOf({ who, tls, destination }: RequestDifference): Sender {
  const user = who === ANONYMOUS ? undefined : userOf(who);
  return { user, tls, address: destination.isUnlisted ? null : destination.to, port: destination.port };
}

const AUTH_PHRASES: Readonly<Record<AuthScheme, string>> = {
  none: "by name alone",
  basic: "with a password",
  digest: "with a Digest password",
  negotiate: "with Kerberos",
  bearer: "with a token",
};

/** Such as "the owner in @SYSTEM (lpadmin)". */
function describeUser({ names, groups, isOwner }: SendingUser): string {
  const groupLabels = groups.map(({ name, isSystemGroup }) =>
    isSystemGroup ? `@SYSTEM (${truncate(name)})` : `@${truncate(name)}`,
  );
  const membership = groups.length > 0 ? ` in ${joinList(groupLabels)}` : "";
  if (names.length > 0) return joinList(names.map(truncate), "or", 4) + (isOwner ? " as the owner" : "") + membership;
  if (isOwner) return `the owner${membership}`;
  return groups.length > 0 ? `a user${membership}` : "any user";
}

/** Such as "any user with a password, over TLS, on port 443". */
export function describeSender({ user, tls, address, port }: Sender): string {
  const parts = [user ? `${describeUser(user)} ${AUTH_PHRASES[user.auth]}` : "with no password"];
  if (tls) parts.push("over TLS");
  const destination: string[] = [];
  if (address === null) destination.push("at an address that no Listen names");
  if (address) destination.push(`at ${truncate(address)}`);
  if (port !== undefined) destination.push(`on port ${port}`);
  if (destination.length > 0) parts.push(destination.join(" "));
  return parts.join(", ");
}
