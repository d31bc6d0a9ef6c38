interface Store<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The stored value for `key`, made and stored on first use. */
export function getOrInsert<K, V>(store: Store<K, V>, key: K, make: () => V): V {
  let value = store.get(key);
  if (value === undefined) {
    value = make();
    store.set(key, value);
  }
  return value;
}

export type NonEmpty<V> = [V, ...V[]];

export function append<K, V>(groups: Map<K, V[]>, key: K, item: V): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

export function groupBy<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, NonEmpty<V>> {
  const groups = new Map<K, NonEmpty<V>>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** The first item for each key, in order. */
export function uniqueBy<V>(items: Iterable<V>, keyOf: (item: V) => unknown): V[] {
  const firsts = new Map<unknown, V>();
  for (const item of items) {
    const key = keyOf(item);
    if (!firsts.has(key)) firsts.set(key, item);
  }
  return [...firsts.values()];
}

export function unique<V>(items: Iterable<V>): V[] {
  return [...new Set(items)];
}

/**
 * An object that caches values computed from it. A global WeakMap would also work, but slows every garbage collection.
 */
export interface MemoOwner {
  readonly memo: Map<unknown, unknown>;
}

/** Computes `make(owner)` once for each owner. The function is the cache key, so define it at the top level. */
export function memoize<O extends MemoOwner, V>(owner: O, make: (owner: O) => V): V {
  const known = owner.memo.get(make) as V;
  if (known !== undefined || owner.memo.has(make)) return known;
  const value = make(owner);
  owner.memo.set(make, value);
  return value;
}

/** Returns a function that gives each distinct item a number: 0 for the first it sees, 1 for the next, and so on. */
export function createInterner<T>(): (item: T) => number {
  const numbers = new Map<T, number>();
  return (item) => getOrInsert(numbers, item, () => numbers.size);
}

export function mapValues<K extends string, V, W>(record: Readonly<Record<K, V>>, map: (value: V) => W): Record<K, W> {
  return Object.fromEntries(Object.entries<V>(record).map(([key, value]) => [key, map(value)])) as Record<K, W>;
}
