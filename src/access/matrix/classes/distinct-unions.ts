import { groupBy, type NonEmpty, unique } from "../../../util/collections.js";

/** Items that are in exactly the same lists, so that any one of them can stand for the others. */
export type EquivalentItems = NonEmpty<string>;

interface Union {
  members: EquivalentItems[];
  /** The indexes of the lists that some member is in, in ascending order. */
  lists: number[];
}

/**
 * A user can be in several groups at once, and a client on several interfaces, but all that matters is which lists
 * they then match. This returns one set of items for each combination of lists that can be matched, the empty set
 * first. `matches` says for each list whether an item is in it.
 *
 * With the lists "a b" and "c", the sets are: none; a or b; c; and (a or b) together with c.
 * That is `[[], [["a", "b"]], [["c"]], [["a", "b"], ["c"]]]`.
 */
export function distinctUnions(items: readonly string[], matches: (item: string) => boolean[]): EquivalentItems[][] {
  const listsWith = (item: string): number[] => matches(item).flatMap((isInList, index) => (isInList ? [index] : []));
  const keyOf = (lists: readonly number[]): string => lists.join();
  const unions = new Map<string, Union>([[keyOf([]), { members: [], lists: [] }]]);

  for (const [key, equivalent] of groupBy(items, (item) => keyOf(listsWith(item)))) {
    const lists = listsWith(equivalent[0]);
    // One item is a simpler example than several that match the same lists together.
    const existing = unions.get(key);
    if (existing && existing.members.length > 1) unions.set(key, { members: [equivalent], lists });

    for (const union of [...unions.values()]) {
      const combined = unique([...union.lists, ...lists]).sort((a, b) => a - b);
      const combinedKey = keyOf(combined);
      if (!unions.has(combinedKey))
        unions.set(combinedKey, { members: [...union.members, equivalent], lists: combined });
    }
  }
  return [...unions.values()].map(({ members }) => members);
}
