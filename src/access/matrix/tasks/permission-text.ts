import type { People } from "../classes/identity-classes.js";
import { describePeople, PROOF_NOUNS } from "../classes/people.js";
import type { TaskPermission } from "./task-permission.js";

/** Such as "the password of an administrator". */
export function describeProof({ easiest }: Pick<TaskPermission, "easiest">, people: readonly People[]): string {
  return `the ${PROOF_NOUNS[easiest?.pass.who.identity.auth ?? "none"]} of ${describePeople(people)}`;
}

/** Such as "with no password". */
export function describeAuthLevel(
  ability: Omit<TaskPermission, "possibly">,
  people: readonly People[] = ability.people,
): string {
  if (ability.need === "nothing") return "with no password";
  return `${ability.need === "name" ? "by claiming" : "with"} ${describeProof(ability, people)}`;
}
