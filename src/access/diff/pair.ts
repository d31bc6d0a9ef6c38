export type Pair<T> = readonly [T, T];

export function mapPair<T, U>([a, b]: Pair<T>, map: (item: T) => U): Pair<U> {
  return [map(a), map(b)];
}

/** 0 is the old side and 1 the new. */
export function mapSides<T>(map: (side: 0 | 1) => T): Pair<T> {
  return [map(0), map(1)];
}
