// diff --since: every server that differs from a commit, and every gap that the change touches, in one report.

import { isSameMeaning } from "../../../access/diff/diff.js";
import { annotation } from "../../../lint/reporters/github.js";
import type { Settings } from "../../../node/io/find/settings.js";
import { repositoryPath, withForwardSlashes } from "../../../node/io/paths.js";
import { outputLines, printMessage } from "../../../node/io/terminal.js";
import { reviewSince, type TouchedGap } from "../../../node/review.js";
import type { ReviewedConfig } from "../../../repository/compare/review-pair.js";
import { describeGap } from "../../../repository/findings/gap-text.js";
import { unique } from "../../../util/collections.js";
import { joinParagraphs } from "../../../util/layout.js";
import { markdownText } from "../../../util/markdown.js";
import { outputJson } from "../report.js";
import { annotations, noticeAbout } from "./annotations.js";
import { markdownLines, refusals, shownOf, templateNotes, textLines } from "./comparison-text.js";
import type { DiffFlags } from "./diff-flags.js";

const DELETED = "Not compared: what takes its place is not known.";
const HOW_TO_PASS = "Check that by hand, and then give --allow-unchecked.";

function titleOf({ path, oldPath, name, line, status }: ReviewedConfig): string {
  const facts = [name, status !== "changed" && status, oldPath !== undefined && `was ${oldPath}`].filter(Boolean);
  return `${path}${line === undefined ? "" : `:${line}`}${facts.length > 0 ? ` (${facts.join(", ")})` : ""}`;
}

function bodyOf({ status, comparison, isNewServer }: ReviewedConfig, { format, allRequests }: DiffFlags): string[] {
  if (!comparison) return [status === "deleted" ? DELETED : "Not compared."];
  const { models, report } = comparison;
  if (isNewServer && !report.diff.widens) return [...refusals(report.diff), "Only its own machine can use it."];
  const shown = shownOf({ ...report, diff: { ...report.diff, unchecked: [] } }, allRequests, comparison);
  return format === "markdown" ? markdownLines(shown) : textLines(shown, models[1].setup.options);
}

function sectionOf(config: ReviewedConfig, flags: DiffFlags): string[] {
  const body = bodyOf(config, flags);
  if (flags.format === "markdown") return [`## ${markdownText(titleOf(config))}`, "", ...body];
  return [titleOf(config), ...body.map((line) => line && `  ${line}`)];
}

function annotationsOf({ path, line, status, comparison }: ReviewedConfig): string[] {
  if (!comparison) return status === "deleted" ? [noticeAbout(path, DELETED, line)] : [];
  const notes = templateNotes(comparison).map((note) => noticeAbout(path, note, line));
  return [...annotations(path, comparison.models, comparison.report, line), ...notes];
}

function jsonOf({ path, oldPath, name, line, status, comparison }: ReviewedConfig): object {
  const oldFile = oldPath && withForwardSlashes(oldPath);
  const notCompared = status === "deleted" ? "deleted" : "gap";
  const notes = comparison && templateNotes(comparison);
  return {
    file: withForwardSlashes(path),
    oldFile,
    name,
    line,
    status,
    diff: comparison?.report.diff,
    notCompared: comparison ? undefined : notCompared,
    notes: notes?.length ? notes : undefined,
  };
}

function describeTouchedGap(gap: TouchedGap): string {
  return gap.isGone
    ? "Not checked: A step that cupsconf could not follow is gone from here, so the old result is not known."
    : describeGap(gap);
}

export async function diffSince(
  ref: string,
  paths: readonly string[],
  settings: Settings,
  flags: DiffFlags,
): Promise<number> {
  const oldCups = flags.oldCups && settings.release(flags.oldCups);
  const { base, configs, gaps } = await reviewSince(ref, paths, settings, oldCups);
  const diffs = configs.flatMap(({ comparison }) => comparison?.report.diff ?? []);
  const widens = diffs.some((diff) => diff.widens);
  const failsOnGap = gaps.length > 0 && !flags.allowUnchecked;
  const remarks = gaps.map((gap) => `${gap.path}:${gap.line}: ${describeTouchedGap(gap)}`);
  const advice = failsOnGap && flags.failOn === "widening" && !widens ? [HOW_TO_PASS] : [];
  const limits = unique(diffs.flatMap(({ unchecked }) => unchecked)).map((what) => `Not checked: ${what}`);
  const none = gaps.length > 0 ? `No config that can be read differs from ${ref}.` : `No config differs from ${ref}.`;
  const sections = configs.map((config) => sectionOf(config, flags));

  if (flags.format === "json") {
    const unchecked = gaps.map((gap) => ({
      file: withForwardSlashes(gap.path),
      line: gap.line,
      message: describeTouchedGap(gap),
    }));
    outputJson({ since: ref, base, widens, files: configs.map(jsonOf), gaps: unchecked, remarks });
  } else if (flags.format === "github") {
    const ofGap = (gap: TouchedGap): string =>
      annotation(
        "warning",
        { file: repositoryPath(gap.path), line: gap.line, title: "cupsconf diff" },
        describeTouchedGap(gap),
      );
    outputLines([...configs.flatMap(annotationsOf), ...gaps.map(ofGap)]);
  } else {
    const inMarkdown = flags.format === "markdown";
    const sentences = [...(configs.length > 0 ? [] : [none]), ...remarks, ...advice, ...(inMarkdown ? limits : [])];
    outputLines(joinParagraphs([...sections, ...sentences.map((text) => [inMarkdown ? markdownText(text) : text])]));
    for (const text of inMarkdown ? [] : limits) printMessage(text);
  }

  const differs = ({ status, comparison }: ReviewedConfig): boolean =>
    status !== "changed" || !comparison || comparison.markupDiffers || !isSameMeaning(comparison.report.diff);
  const failed = { widening: widens || failsOnGap, difference: gaps.length > 0 || configs.some(differs), never: false };
  return failed[flags.failOn] ? 1 : 0;
}
