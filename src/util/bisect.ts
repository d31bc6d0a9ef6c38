/** A trial may read a whole file again, so their number is limited. */
const MAX_TRIALS = 100;

export interface BisectResult<T> {
  passed: T[];
  /** The candidates that were left when the trials ran out. */
  untried: T[];
}

/**
 * Finds the candidates that pass, in order and in few trials. All are tried at once, and a group that fails is split
 * in two. `passes` also gets the candidates that have passed so far.
 */
export function bisect<T>(
  candidates: readonly T[],
  passes: (group: readonly T[], passed: readonly T[]) => boolean,
): BisectResult<T> {
  const result: BisectResult<T> = { passed: [], untried: [] };
  let trials = 0;
  const tryGroup = (group: readonly T[]): void => {
    if (group.length === 0) return;
    trials++;
    if (trials > MAX_TRIALS) result.untried = result.untried.concat(group);
    else if (passes(group, result.passed)) result.passed = result.passed.concat(group);
    else if (group.length > 1) {
      const middle = Math.floor(group.length / 2);
      tryGroup(group.slice(0, middle));
      tryGroup(group.slice(middle));
    }
  };
  tryGroup(candidates);
  return result;
}
