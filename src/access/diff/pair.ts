/** One value for the old file and one for the new file, in that order. */
export type Pair<T> = readonly [T, T];

export const OLD = 0;
export const NEW = 1;

/** An index into a Pair. */
export type PairSide = typeof OLD | typeof NEW;

export function mapPair<T, U>(pair: Pair<T>, map: (item: T) => U): Pair<U> {
  return [map(pair[OLD]), map(pair[NEW])];
}

/** Builds a Pair from several others, which `map` indexes by `side`. */
export function mapSides<T>(map: (side: PairSide) => T): Pair<T> {
  return [map(OLD), map(NEW)];
}
