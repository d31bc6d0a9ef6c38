// One mistake gives one finding. Each rule reports all that it sees, so that switching another rule off leaves no gap,
// and this file alone decides which finding gives way to which. A finding gives way to the one that reports its cause:
//
//   The cause is                    How that is known                      The finding that gives way is
//   a stray character on its line   the cause's rule group is characters   dropped; the cause inherits its severity
//   a mistake whose fix removes it  the finding's own `supersededBy`       dropped; a baseline still records it
//   a tag that cupsd did not see    the finding's own `causedBy`           in JSON only, and only beside its cause
//
// For example, a no-break space after "LogLevel" draws lookalike-character and unknown-directive. Only the first is
// reported, as an error, since cupsd ignores the line.
//
// Two things look like overlaps and are not. A rule skips input that it cannot judge, such as a block that fails
// LintContext.isReadAsWritten, whether or not another rule reports it. And the text report folds like findings into one entry
// (Rule.groupKey), which is display: each of them stays a finding.

import { groupBy } from "../../util/collections.js";
import type { Diagnostic, SeverityOverrides } from "../diagnostic.js";
import type { LintContext } from "./context.js";
import { describeRefusalToStart } from "./findings.js";
import { severityOf } from "./reported.js";
import type { Reported } from "./rule.js";

/** One reason for which a finding is superseded. */
interface Supersession {
  /** The finding that takes the place of `finding`, among those that have not been superseded themselves. */
  findWinner(finding: Reported, remaining: ReadonlySet<Reported>): Reported | undefined;
  /** Moves to the winner what must not be lost with the loser. */
  absorb(winner: Reported, loser: Reported): void;
}

function isStrayCharacter({ rule }: Reported): boolean {
  return rule.group === "characters";
}

function isAboutReading({ rule }: Reported): boolean {
  return rule.group === "reading" || rule.group === "characters";
}

/** Identifies a finding's line, which may be in an included file. */
function lineKey({ line, at }: Reported): string {
  return `${line} ${at.document.includedAs}`;
}

/** A line with a stray character is not what it looks like, so the first such finding supersedes the others on it. */
function byStrayCharacter(findings: readonly Reported[]): Supersession {
  const straysByLine = groupBy(findings.filter(isStrayCharacter), lineKey);
  return {
    findWinner(finding) {
      const stray = straysByLine.size > 0 ? straysByLine.get(lineKey(finding))?.[0] : undefined;
      // A finding about the whole file is placed at its start, and has nothing to do with the first line.
      const hasOwnCause = !isAboutReading(finding) && (finding.fatal || finding.at.start === 0);
      if (!stray || stray === finding || hasOwnCause) return undefined;
      // Removing the character may leave the server as open as it was.
      const staysOpen = finding.rule.opensServer && !finding.supersededBy?.(stray);
      return staysOpen ? undefined : stray;
    },
    absorb(winner, loser) {
      if (!isAboutReading(loser)) return;
      if ((loser.severity ?? loser.rule.severity) === "error") {
        winner.severity = "error";
        if (winner.rule.omitsEffect) winner.effect ??= "ignores-line";
      }
      if (loser.fatal) {
        winner.fatal = true;
        winner.effect = "refuses-to-start";
      }
    },
  };
}

/** A note never supersedes a warning or an error, which would then be missing from the exit code. */
function bySameMistake(overrides: SeverityOverrides): Supersession {
  const isNote = (finding: Reported): boolean => severityOf(finding, overrides) === "info";
  return {
    findWinner(finding, remaining) {
      if (!finding.supersededBy) return undefined;
      for (const other of remaining) {
        const mayWin = other !== finding && (isNote(finding) || !isNote(other));
        if (mayWin && finding.supersededBy(other)) return other;
      }
      return undefined;
    },
    absorb(winner, loser) {
      winner.superseded = [...(winner.superseded ?? []), loser, ...(loser.superseded ?? [])];
    },
  };
}

function messageOf(context: LintContext, { problem, effect }: Reported): string {
  if (effect === "refuses-to-start") return `${problem} As it is, ${describeRefusalToStart(context)}`;
  return effect === "ignores-line" ? `${problem} As it is, cupsd logs an error and ignores it.` : problem;
}

/** Drops the findings that another supersedes, and completes the messages of the rest in place. */
export function withoutSuperseded(
  context: LintContext,
  findings: readonly Reported[],
  overrides: SeverityOverrides,
): Reported[] {
  const remaining = new Set(findings);
  for (const { findWinner, absorb } of [byStrayCharacter(findings), bySameMistake(overrides)]) {
    for (const finding of remaining) {
      const winner = findWinner(finding, remaining);
      if (!winner) continue;
      absorb(winner, finding);
      remaining.delete(finding);
    }
  }
  for (const finding of remaining) finding.message = messageOf(context, finding);
  return [...remaining];
}

/** What links a finding to its cause. */
type CauseLink = Pick<Diagnostic, "line" | "causedBy">;

/** False for a finding that merely follows from another, which only JSON lists. */
export function isPrimary({ causedBy }: CauseLink): boolean {
  return causedBy === undefined;
}

/**
 * Drops each finding that follows from one that is not among `causes`. Call it after hiding findings, as a
 * suppression, a rule that is off and a baseline do.
 */
export function withoutOrphans<F extends CauseLink>(
  findings: readonly F[],
  causes: readonly CauseLink[] = findings,
): F[] {
  const causeLines = new Set(causes.map(({ line }) => line));
  return findings.filter(({ causedBy }) => causedBy === undefined || causeLines.has(causedBy));
}

/** Returns a function that gives the findings that follow from a finding. */
export function indexConsequences(diagnostics: readonly Diagnostic[]): (cause: Diagnostic) => Diagnostic[] {
  const byCause = groupBy(diagnostics, ({ causedBy, file }) => `${causedBy} ${file}`);
  return ({ line, file }) => byCause.get(`${line} ${file}`) ?? [];
}
