// Groups permission changes into sentences. Each group becomes one TaskChange.

import { createInterner, groupBy, type NonEmpty, unique } from "../../../util/collections.js";
import type { ClientClass } from "../../matrix/classes/client-classes.js";
import {
  type ClientDescription,
  ON_THIS_MACHINE,
  summarizeClassesBriefly,
  uniqueClients,
} from "../../matrix/classes/client-description.js";
import { mostDangerousFirst } from "./change-order.js";
import { permissionChangeKey, taskKey } from "./permission-changes.js";
import { type ScopedPermissionChange, scopeKey } from "./task-comparison.js";

/** The permission changes that one sentence reports. */
export type ChangeGroup = NonEmpty<ScopedPermissionChange>;

/** More sentences than this that differ only in their users, clients or queues are merged in a summary. */
const MAX_SIMILAR_SENTENCES = 2;

export function clientsOfGroup(group: ChangeGroup): ClientDescription[] {
  const byAllClients = groupBy(group, ({ allClients }) => allClients);
  const ofNetwork = [...byAllClients].flatMap(([allClients, changes]) => {
    const classes = unique(changes.flatMap(({ clients }) => clients ?? []));
    return classes.length > 0 ? summarizeClassesBriefly(classes, allClients) : [];
  });
  const hasThisMachine = group.some(({ clients }) => !clients);
  return uniqueClients(hasThisMachine ? [ON_THIS_MACHINE, ...ofNetwork] : ofNetwork);
}

function mergeGroups(groups: NonEmpty<ChangeGroup>): ChangeGroup {
  return groups.flat() as ChangeGroup;
}

/** Key for changes that can share a sentence. */
function sentenceKey(change: ScopedPermissionChange): string {
  // A sentence that names CUPS's own client, such as lp, can only be about that client's task.
  const onlyTask = change.cupsClient ? change.task : undefined;
  return JSON.stringify([permissionChangeKey(change), scopeKey(change.scope), onlyTask]);
}

/** Groups the clients that have the same change of one task, and then the tasks that have the same clients. */
export function groupIntoSentences(changes: readonly ScopedPermissionChange[]): ChangeGroup[] {
  const idOf = createInterner<ClientClass | undefined>();
  const clientsKey = (group: ChangeGroup): string => group.map(({ clients }) => idOf(clients)).join();
  const byTask = groupBy(changes, (change) => sentenceKey(change) + taskKey(change));
  const byClients = groupBy(byTask.values(), (group) => sentenceKey(group[0]) + clientsKey(group));
  return mostDangerousFirst([...byClients.values()].map(mergeGroups));
}

/** Key for sentences that differ only in which users, clients, queue or Policy they name. */
function similarityKey(group: ChangeGroup): string {
  const [first] = group;
  const { scope, workaround } = first;
  const withoutPeople = { ...first, people: [], workaround: workaround && { ...workaround, people: [] } };
  const tasks = unique(group.map(taskKey));
  return JSON.stringify([permissionChangeKey(withoutPeople), tasks, Boolean(scope.path), Boolean(scope.policy)]);
}

export function mergeSimilarSentences(groups: readonly ChangeGroup[]): ChangeGroup[] {
  return [...groupBy(groups, similarityKey).values()].flatMap((similar) =>
    similar.length > MAX_SIMILAR_SENTENCES ? [mergeGroups(similar)] : similar,
  );
}
