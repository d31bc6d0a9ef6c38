// Merges fragments into a file, as one edit with the editor's own checks. A directive with one value replaces the file's, a
// list gains what it lacks, and a Location or a Policy replaces the block of that name. Comments come along.
//
// For example, the fragment "LogLevel debug" and "ServerAlias a.example" changes the file's LogLevel line, and adds the alias
// to those that the file has.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import { type Entry, isParsedEntry, type Model } from "../../config/model/model.js";
import { overrideKey } from "../../config/model/overrides.js";
import { type Line, tokensOf } from "../../config/syntax/tree.js";
import {
  bodyLinesFor,
  defaultBlockPosition,
  insertBlock,
  removeBlock,
  replaceBody,
} from "../../edit/blocks/block-edits.js";
import { unreadBlockError } from "../../edit/blocks/scope-edits.js";
import type { CheckedEdit } from "../../edit/checked-edit.js";
import type { CommentSource } from "../../edit/comments/carry.js";
import { blocksByKey, type LineMatches, pairBlockLines, unchangedMatches } from "../../edit/comments/counterparts.js";
import { type FindCommentSources, restoreComments } from "../../edit/comments/settle.js";
import { refuseIfUnread, type Verb } from "../../edit/directive-step.js";
import { type Draft, type EditResult, unconditionalNotes } from "../../edit/draft.js";
import { effectsOf, type Intent, sideEffectNotes } from "../../edit/intent.js";
import { planAdd, planSet } from "../../edit/lines/directive-plans.js";
import { resolveListenerConflicts, socketsOf, wildcardCovers } from "../../edit/lines/listener-edits.js";
import { type DirectiveTarget, isTls } from "../../edit/lines/target.js";
import { writeTag } from "../../edit/lines/write-value.js";
import { scopeOfBlock } from "../../edit/scope.js";
import { groupBy, type NonEmpty } from "../../util/collections.js";
import type { TextEdit } from "../../util/edit.js";
import { asciiLower } from "../../util/words.js";
import { newProblemIn, refuseNewProblems } from "../reading-problems.js";
import { type Fragment, type FragmentSource, readFragments } from "./fragment.js";
import { blockedListenerNote, type FragmentBlock, lostLineNotes, overriddenBlockNotes } from "./merge-notes.js";

/** The lines of one directive that are to take effect. */
type MergeGroup = NonEmpty<{ entry: Entry; fragment: Fragment }>;

/** Refuses a problem that appears only in the merged file, and names the last fragment that has its line. */
function refuseCombinedProblems(before: Draft, after: Draft, fragments: readonly Fragment[]): void {
  const problem = newProblemIn(before, after);
  if (!problem) return;
  const lineKey = (line: Line | undefined): string => `${line && tokensOf(line).map(({ text }) => asciiLower(text))}`;
  const wanted = lineKey(after.document.lines[problem.line - 1]);
  for (const fragment of [...fragments].reverse()) {
    const own = fragment.draft.document.lines.find((line) => wanted !== "" && lineKey(line) === wanted);
    if (own) fragment.refuse(problem, own.line);
  }
  refuseNewProblems(before, after);
}

/**
 * Maps each listener that could not open its port to the line that takes the port: a wildcard, or a later fragment's line
 * for the same address that differs in TLS.
 */
function blockedListeners(file: Model, wanted: readonly Entry[]): Map<Entry, Entry> {
  const wildcards = [...file.top.entries, ...wanted].filter((entry) => socketsOf(entry)[0]?.scope === "everywhere");
  const lastByKey = new Map(wanted.flatMap((entry) => socketsOf(entry).map(({ key }) => [key, entry] as const)));
  const winners = new Map<Entry, Entry>();
  for (const entry of wanted) {
    for (const socket of socketsOf(entry)) {
      const last = lastByKey.get(socket.key) as Entry;
      const wildcard = wildcards.find((one) => socketsOf(one).some((wide) => wildcardCovers(wide, socket)));
      const winner = isTls(last) === isTls(entry) ? wildcard : last;
      if (winner) winners.set(entry, winner);
    }
  }
  return winners;
}

/** Groups the fragments' top-level lines by directive. Of a directive with one value, only the last line stays. */
function groupsOf(fragments: readonly Fragment[], isWanted: (entry: Entry) => boolean): MergeGroup[] {
  const lines = fragments.flatMap((fragment) => fragment.draft.model.top.entries.map((entry) => ({ entry, fragment })));
  const keyOf = (entry: Entry): string =>
    (isParsedEntry(entry) && overrideKey(entry)) || asciiLower(entry.statement.keyword);
  const wanted = lines.filter(({ entry }) => isWanted(entry));
  const groups = groupBy(wanted, ({ entry }) => keyOf(entry));
  return [...groups.values()].map((group) => (verbFor(group) === "add" ? group : (group.slice(-1) as MergeGroup)));
}

function verbFor([{ entry }]: MergeGroup): Verb {
  const { definition } = entry;
  return definition?.repeats && definition.kind !== "variable" ? "add" : "set";
}

function targetOf(draft: Draft, [{ entry }]: MergeGroup): DirectiveTarget {
  const definition = findDirective(entry.statement.keyword, draft.model.release);
  return { draft, sections: [draft.model.top], name: definition?.name ?? entry.statement.keyword, definition };
}

function valuesOf(group: MergeGroup): string[] {
  return group.map(({ entry }) => entry.statement.value ?? "");
}

function withSettings(start: Draft, groups: readonly MergeGroup[], force: boolean): EditResult {
  const plan = (group: MergeGroup): TextEdit[] => {
    const target = targetOf(start, group);
    return verbFor(group) === "add" ? planAdd(target, valuesOf(group)) : planSet(target, valuesOf(group));
  };
  const outcome: EditResult = { draft: start.with(groups.flatMap(plan)), notes: [] };
  for (const group of groups.filter(([{ entry }]) => entry.definition?.kind === "listener")) {
    const { draft, notes } = resolveListenerConflicts(
      start.model,
      targetOf(outcome.draft, group),
      valuesOf(group),
      force,
    );
    outcome.draft = draft;
    outcome.notes.push(...notes);
  }
  if (force) return outcome;
  for (const group of groups) refuseIfUnread(verbFor(group), targetOf(outcome.draft, group), valuesOf(group));
  return outcome;
}

function withBlocks(start: Draft, wanted: ReadonlyMap<string, FragmentBlock>): Draft {
  const { top } = start.model;
  const existing = blocksByKey(start);
  const edits = [...wanted].flatMap(([key, { sections }]) => {
    const body = sections.flatMap((section) => bodyLinesFor(section, start));
    const [own, ...repeats] = existing.get(key) ?? [];
    if (own) return [...replaceBody(start, own, body), ...repeats.flatMap((section) => removeBlock(start, section))];
    const [{ place, open }] = sections;
    const tag = writeTag(place === "policy" ? "Policy" : "Location", open?.value ?? "", start.model.release);
    return [insertBlock(start, top, { open: tag, body }, defaultBlockPosition(start, top, place))];
  });
  const draft = start.with(edits);
  const written = blocksByKey(draft);
  if ([...wanted.keys()].every((key) => written.has(key))) return draft;
  throw unreadBlockError();
}

/** Says where the result's comments come from. A fragment's lines that take effect bring their comments, and so do the lines that stay in a replaced block. */
function originsOf(
  start: Draft,
  fragments: readonly Fragment[],
  groups: readonly MergeGroup[],
  wanted: ReadonlyMap<string, FragmentBlock>,
): FindCommentSources {
  const winners = new Set(groups.flat().map(({ entry }) => entry.statement.node));
  for (const { sections, fragment } of wanted.values())
    for (const { open, close } of sections)
      for (const line of fragment.draft.document.lines.slice((open?.node.line ?? 1) - 1, close?.node.line))
        winners.add(line);
  const replaced = [...blocksByKey(start)].filter(([key]) => wanted.has(key));
  return (pair, result) => {
    const blocks = blocksByKey(result);
    const stayed: LineMatches = new Map();
    for (const [key, sections] of replaced)
      pairBlockLines({ draft: start, sections }, { draft: result, sections: blocks.get(key) ?? [] }, stayed);
    const commented = fragments.filter(({ draft }) => draft.document.text.includes("#"));
    return [
      { draft: start, pairs: unchangedMatches(stayed) },
      ...commented.map(
        ({ draft }): CommentSource => ({
          draft,
          pairs: new Map([...pair(draft)].filter(([line]) => winners.has(line))),
          copiesDetached: true,
        }),
      ),
    ];
  };
}

/** The edit that merges the fragments. Where two disagree, the later one wins. */
export function mergeEdit(sources: readonly FragmentSource[], force = false): CheckedEdit {
  return (given, checks) => {
    const { start, fragments } = readFragments(sources, given, force);
    const blocks = new Map<string, FragmentBlock>();
    const overridden: string[] = [];
    for (const fragment of fragments) {
      for (const [key, sections] of blocksByKey(fragment.draft)) {
        overridden.push(...overriddenBlockNotes(blocks.get(key), { sections, fragment }));
        blocks.set(key, { sections, fragment });
      }
    }
    const wanted = fragments.flatMap(({ draft }) => draft.model.top.entries);
    const blocked = blockedListeners(start.model, wanted);
    const groups = groupsOf(fragments, (entry) => !blocked.has(entry));
    const settings = withSettings(start, groups, force);
    const draft = restoreComments(
      start,
      withBlocks(settings.draft, blocks),
      originsOf(start, fragments, groups, blocks),
    );
    if (!force && draft !== start) checks.run(draft, (end) => refuseCombinedProblems(start, end, fragments));
    const intents: Intent[] = [
      ...groups.map(([{ entry }]) => ({ setting: entry.definition?.setting ?? entry.statement.keyword })),
      ...[...blocks.values()].map(({ sections }) => ({ ...scopeOfBlock(sections[0]), setting: undefined })),
    ];
    const dropped = [
      ...overridden,
      ...lostLineNotes(start, blocks),
      ...[...blocked].map(([entry, winner]) => blockedListenerNote(entry, winner)),
    ];
    const sideEffects = draft === start ? [] : sideEffectNotes(effectsOf(start.model, draft.model, intents), force);
    return { draft, notes: [...settings.notes, unconditionalNotes(dropped), ...sideEffects] };
  };
}
