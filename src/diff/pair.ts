export type Pair<T> = readonly [T, T];

export function mapPair<T, U>([a, b]: Pair<T>, map: (item: T) => U): Pair<U> {
  return [map(a), map(b)];
}
