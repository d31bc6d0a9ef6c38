import type { People } from "../classes/identity-classes.js";
import { describePeople, PROOF_NOUNS } from "../classes/people.js";
import type { GrantedAccess } from "./task-permission.js";

/** Words what the users have to present, such as "the password of an administrator". */
export function describeProof({ easiest }: Pick<GrantedAccess, "easiest">, userSets: readonly People[]): string {
  const scheme = easiest?.pass.who.identity.auth ?? "none";
  return `the ${PROOF_NOUNS[scheme]} of ${describePeople(userSets)}`;
}

/** Words a permission's auth level, such as "with no password" or "by claiming the name of the owner". */
export function describeAuthLevel(permission: GrantedAccess, userSets: readonly People[] = permission.people): string {
  if (permission.need === "nothing") return "with no password";
  const preposition = permission.need === "name" ? "by claiming" : "with";
  return `${preposition} ${describeProof(permission, userSets)}`;
}
