// Finds the idle steps: a command that the real program rejects, and an edit whose pattern matches nothing. Such an
// edit is reported only if the text that it would have written is not in effect anyway.

import { settingChanges } from "../access/diff/diff.js";
import { isDefaultFileKnown } from "../config/catalog/default-files/default-lines.js";
import type { FileKind } from "../config/catalog/facts.js";
import { firstWord } from "../config/model/load/line-counts.js";
import { loadModelUnchecked } from "../config/model/load/load.js";
import { decode } from "../util/source.js";
import { asciiLower } from "../util/words.js";
import { firstWordSought } from "./programs/comment-patterns.js";
import type { IdleStep } from "./server.js";
import { configKindOf } from "./source/config-names.js";
import { textOfLines } from "./target/file-lines.js";
import { containsPlaceholder } from "./target/placeholders.js";
import type { MissedEdit } from "./target/step-runner.js";
import type { TargetSystem } from "./target/target-system.js";

function codeLines(text: string): string[] {
  const lines = text.split("\n").map((line) =>
    line
      .replace(/(?<!\\)#.*/, "")
      .trim()
      .replace(/\s+/g, " "),
  );
  return lines.filter((line) => line !== "");
}

/**
 * True if the file has the wanted lines already, or lines that mean the same, as "Browsing Yes" and "Browsing On" do.
 */
function isInEffect(
  wanted: readonly string[],
  present: readonly string[],
  kind: FileKind,
  cups: string | undefined,
): boolean {
  if (asciiLower(present.join("\n")).includes(asciiLower(wanted.join("\n")))) return true;
  if (wanted.some((line) => containsPlaceholder(line) || line.startsWith("<"))) return false;
  const modelOf = (lines: readonly string[]): ReturnType<typeof loadModelUnchecked> =>
    loadModelUnchecked(decode(`${lines.filter((line) => !containsPlaceholder(line)).join("\n")}\n`), { kind, cups });
  const before = modelOf(present);
  const after = modelOf([...present, ...wanted]);
  const isRead = after.top.entries.slice(-wanted.length).every(({ value }) => value !== undefined);
  return isRead && settingChanges([before, after]).length === 0;
}

function judgeMiss(target: TargetSystem, { origin, path, pattern, text }: MissedEdit): IdleStep | undefined {
  const { sources, placeholders } = target.deployment;
  const kind = configKindOf(path) ?? "cupsd.conf";
  const lines = target.find(path)?.lines() ?? [];
  const wanted = codeLines(text);
  const present = codeLines(textOfLines(lines));
  if (wanted.length === 0 || isInEffect(wanted, present, kind, target.releaseName)) return undefined;
  const isFromDefault = lines.some(({ defaultLine }) => defaultLine !== undefined);
  const isGuess = target.releaseName === undefined || !isDefaultFileKnown(target.release, kind);
  if (isFromDefault && isGuess) {
    target.addGap(origin, {
      type: "guessed-default",
      release: target.release.name,
      isNamed: target.releaseName !== undefined,
    });
    return undefined;
  }
  const names = [firstWordSought(pattern), firstWord(wanted[0] ?? "")].map(asciiLower);
  const nearLine = names
    .map((name) => present.find((line) => name !== "" && asciiLower(firstWord(line.replace(/^</, ""))) === name))
    .find(Boolean);
  return {
    ...sources.positionOf(origin),
    type: "missed",
    kind,
    wanted: placeholders.reveal(wanted.find((line) => !present.includes(line)) ?? wanted[0] ?? ""),
    nearLine: nearLine && placeholders.reveal(nearLine),
    release: isFromDefault ? target.release.name : undefined,
  };
}

/** The idle steps of a system. An edit that misses in a default file that is only a guess is added as a gap instead. */
export function idleStepsOf(target: TargetSystem): IdleStep[] {
  const { sources } = target.deployment;
  const rejected = target.rejectedCommands.map(
    ({ origin, reason }): IdleStep => ({ ...sources.positionOf(origin), type: "rejected", reason }),
  );
  // After a gap we do not know what an edit really finds.
  const missed = target.gaps.length > 0 ? [] : target.missedEdits.flatMap((miss) => judgeMiss(target, miss) ?? []);
  return [...rejected, ...missed];
}
