/** Each trial reads a whole file again. */
const MOST_TRIALS = 100;

export interface BisectResult<T> {
  passed: T[];
  /** Those that were left when the trials ran out. */
  untried: T[];
}

/** The candidates that pass, in order: all are tried at once, and a group that fails in halves. */
export function bisect<T>(
  candidates: readonly T[],
  passes: (group: readonly T[], passed: readonly T[]) => boolean,
): BisectResult<T> {
  const sifted: BisectResult<T> = { passed: [], untried: [] };
  let trials = 0;
  const sift = (group: readonly T[]): void => {
    if (group.length === 0) return;
    if (++trials > MOST_TRIALS) sifted.untried = sifted.untried.concat(group);
    else if (passes(group, sifted.passed)) sifted.passed = sifted.passed.concat(group);
    else if (group.length > 1) {
      sift(group.slice(0, group.length >> 1));
      sift(group.slice(group.length >> 1));
    }
  };
  sift(candidates);
  return sifted;
}
