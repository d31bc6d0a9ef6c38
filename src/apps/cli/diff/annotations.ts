// One comparison as annotations of GitHub Actions, each on the changed line that is nearest to what decides it.

import type { AccessRequest } from "../../../access/decide/request/request.js";
import { serverOf } from "../../../access/decide/server/server.js";
import { type DiffReport, describeClearPasswords } from "../../../access/diff/diff.js";
import type { Pair } from "../../../access/diff/pair.js";
import { isWidening } from "../../../access/diff/requests/access-change.js";
import {
  describeChangedActions,
  describeChangedClients,
  describeChangedSetting,
} from "../../../access/diff/requests/change-text.js";
import { explainOnServer } from "../../../advice/explain/explain.js";
import { displayLineNumber, type LineSource } from "../../../config/model/document.js";
import type { Model } from "../../../config/model/model.js";
import { printLine } from "../../../config/syntax/print.js";
import { annotation } from "../../../lint/reporters/github.js";
import { repositoryPath } from "../../../node/io/paths.js";
import { uniqueBy } from "../../../util/collections.js";
import { compareLines } from "../../../util/line-diff.js";
import { asciiLower } from "../../../util/words.js";
import { refusals } from "./comparison-text.js";

interface ChangedLine {
  /** The line's place in the repository. */
  source: LineSource;
  line: number;
  /** The words of the line, or of the one that was removed there. */
  text: string;
}

/** A removal counts for the line above it, which a pull request shows and which is in the same block. */
function changedLines(models: Pair<Model>): ChangedLine[] {
  const [before, after] = models.map(({ documents: [{ lines }] }) => lines.map((line) => printLine(line).trim()));
  const added: ChangedLine[] = [];
  const removed: ChangedLine[] = [];
  let line = 0;
  const marked = compareLines(before ?? [], after ?? []);
  for (const [at, { mark, text }] of marked.entries()) {
    if (mark !== "-") line++;
    if (mark === " " || /^(?:#|$)/.test(text)) continue;
    const isReplaced = mark === "-" && marked.find((one, index) => index > at && one.mark !== "-")?.mark === "+";
    const place = Math.max(1, line + Number(isReplaced));
    (mark === "+" ? added : removed).push({
      source: models[1].documents[0].sourceOfLine?.(place) ?? { line: place },
      line: displayLineNumber(models[1].documents[0], place),
      text: asciiLower(text),
    });
  }
  return [...added, ...removed];
}

export function noticeAbout(path: string, message: string, line = 1): string {
  return annotation("notice", { file: repositoryPath(path), line, title: "cupsconf diff" }, message);
}

/** `stepLine` is the line of a deployment file that stands for a change of a line that the repository does not have. */
export function annotations(
  path: string,
  models: Pair<Model>,
  { diff, taskSummary }: DiffReport,
  stepLine = 1,
): string[] {
  const changed = changedLines(models);
  const first = changed[0]?.line ?? 1;
  const nearestTo = (lines: readonly number[]): number => {
    const distance = ({ line }: ChangedLine): number => Math.min(...lines.map((other) => Math.abs(other - line)));
    return (
      changed.reduce((best, one) => (distance(one) < distance(best) ? one : best), changed[0] as ChangedLine)?.line ?? 1
    );
  };
  const deciding = (request: AccessRequest): number[] =>
    explainOnServer(serverOf(models[1]), request, false).steps.flatMap(({ line, file }) =>
      line === null || file ? [] : [line],
    );
  const naming = (setting: string): number => {
    const name = asciiLower(/\w+$/.exec(setting)?.[0] ?? "");
    return changed.find(({ text }) => text.startsWith(name))?.line ?? first;
  };
  const requests = diff.access.filter((change) => !change.told && isWidening(change));
  const all = [
    ...refusals(diff)
      .slice(Number(!diff.accepted.old))
      .map((message) => ({ level: "error", line: first, message }) as const),
    ...taskSummary.map(({ direction, example, message }) => ({
      level: direction === "gained" ? ("warning" as const) : ("notice" as const),
      line: nearestTo(deciding(example)),
      message,
    })),
    ...describeClearPasswords(diff).map(
      (message) => ({ level: "warning", line: naming("DefaultEncryption"), message }) as const,
    ),
    ...diff.settings
      .filter(({ loosens }) => loosens)
      .map(
        (change) =>
          ({
            level: "warning",
            line: naming(change.path),
            message: `This widens access. ${describeChangedSetting(change)}`,
          }) as const,
      ),
    ...requests.map(
      (change) =>
        ({
          level: "warning",
          line: nearestTo(change.new.lines),
          message: `Now allowed from ${describeChangedClients(change)}: ${describeChangedActions(change)}`,
        }) as const,
    ),
  ];
  const placeOf = (line: number): { file: string; line: number } => {
    const { file = repositoryPath(path), isDefault } = changed.find((one) => one.line === line)?.source ?? {};
    return isDefault ? { file: repositoryPath(path), line: stepLine } : { file, line };
  };
  return uniqueBy(all, ({ line, message }) => `${line} ${message}`).map(({ level, line, message }) =>
    annotation(level, { ...placeOf(line), title: "cupsconf diff" }, message),
  );
}
