// diff --since: every config that differs from a commit, in one report.

import { isSameMeaning } from "../../../access/diff/diff.js";
import { annotation } from "../../../lint/reporters/github.js";
import { changedConfigs } from "../../../node/io/find/changed-configs.js";
import type { Settings } from "../../../node/io/find/settings.js";
import { withForwardSlashes } from "../../../node/io/paths.js";
import { outputLines, printMessage } from "../../../node/io/terminal.js";
import { type Reviewed, review } from "../../../node/review.js";
import { unique } from "../../../util/collections.js";
import { joinParagraphs } from "../../../util/layout.js";
import { markdownText } from "../../../util/markdown.js";
import { outputJson } from "../report.js";
import { annotations, noticeAbout } from "./annotations.js";
import { markdownLines, refusals, shownOf, textLines } from "./comparison-text.js";
import type { DiffFlags } from "./diff-flags.js";

const NOT_COMPARED: Readonly<Record<NonNullable<Reviewed["notCompared"]>, string>> = {
  template: "Not compared: it is a template. Render both versions, and give them to cupsconf diff.",
  fragment: "Not compared: it is only a part of a config. Give both whole files to cupsconf diff.",
  deleted: "Not compared: what takes its place is not known.",
  "new-cups-files": "Not compared: the cups-files.conf whose place it takes is not known.",
};

function titleOf({ path, oldPath, line, status }: Reviewed): string {
  const history = [status !== "changed" && status, oldPath !== undefined && `was ${oldPath}`].filter(Boolean);
  return `${path}${line === undefined ? "" : `:${line}`}${history.length > 0 ? ` (${history.join(", ")})` : ""}`;
}

function bodyOf(
  { status, comparison, notCompared = "deleted" }: Reviewed,
  { format, allRequests }: DiffFlags,
): string[] {
  if (!comparison) return [NOT_COMPARED[notCompared]];
  const { models, report } = comparison;
  if (status === "added" && !report.diff.widens) return [...refusals(report.diff), "Only its own machine can use it."];
  const shown = shownOf({ ...report, diff: { ...report.diff, unchecked: [] } }, allRequests);
  return format === "markdown" ? markdownLines(shown) : textLines(shown, models[1].setup.options);
}

function sectionOf(one: Reviewed, flags: DiffFlags): string[] {
  const body = bodyOf(one, flags);
  if (flags.format === "markdown") return [`## ${markdownText(titleOf(one))}`, "", ...body];
  return [titleOf(one), ...body.map((line) => line && `  ${line}`)];
}

function annotationsOf({ path, line, comparison, notCompared = "deleted" }: Reviewed): string[] {
  return comparison
    ? annotations(path, comparison.models, comparison.report)
    : [noticeAbout(path, NOT_COMPARED[notCompared], line)];
}

function jsonOf({ path, oldPath, line, status, comparison, notCompared }: Reviewed): object {
  const oldFile = oldPath && withForwardSlashes(oldPath);
  return { file: withForwardSlashes(path), oldFile, line, status, diff: comparison?.report.diff, notCompared };
}

export async function diffSince(
  ref: string,
  paths: readonly string[],
  settings: Settings,
  flags: DiffFlags,
): Promise<number> {
  const { base, configs, remarks } = await changedConfigs(ref, paths, settings);
  const oldCups = flags.oldCups && settings.release(flags.oldCups);
  const all = configs.map((config) => review(config, oldCups));
  const diffs = all.flatMap(({ comparison }) => comparison?.report.diff ?? []);
  const widens = diffs.some((diff) => diff.widens);
  const limits = [
    ...remarks,
    ...unique(diffs.flatMap(({ unchecked }) => unchecked)).map((what) => `Not checked: ${what}`),
  ];
  const none =
    remarks.length > 0 ? `No config that can be read differs from ${ref}.` : `No config differs from ${ref}.`;
  const sections = all.map((one) => sectionOf(one, flags));
  if (flags.format === "json") outputJson({ since: ref, base, widens, files: all.map(jsonOf), remarks });
  else if (flags.format === "github")
    outputLines([
      ...all.flatMap(annotationsOf),
      ...remarks.map((text) => annotation("notice", { title: "cupsconf diff" }, text)),
    ]);
  else if (flags.format === "markdown")
    outputLines(
      joinParagraphs([
        ...(all.length > 0 ? sections : [[markdownText(none)]]),
        ...limits.map((text) => [markdownText(text)]),
      ]),
    );
  else {
    outputLines(all.length > 0 ? joinParagraphs(sections) : [none]);
    for (const text of limits) printMessage(text);
  }
  const differs =
    remarks.length > 0 ||
    all.some(({ status, comparison }) => status !== "changed" || !comparison || !isSameMeaning(comparison.report.diff));
  return { widening: widens, difference: differs, never: false }[flags.failOn] ? 1 : 0;
}
