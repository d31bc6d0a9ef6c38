// Edits a file until it means what another model means, keeping as many of its lines as possible. The first pass changes
// single lines. If that is not enough, as when the order of lines matters, a second pass rewrites whole blocks.

import { settingChanges } from "../../access/diff/diff.js";
import { describeFirstDifference } from "../../access/diff/same-meaning.js";
import { type Entry, isParsedEntry, type Model, type Section } from "../../config/model/model.js";
import { environmentVariablesOf } from "../../config/model/read/top-level.js";
import { lineText, rangeOfStatement } from "../../config/model/statements.js";
import { removeLine } from "../../config/syntax/line-edits.js";
import {
  bodyOf,
  defaultBlockPosition,
  insertBlock,
  linesInside,
  outlineOf,
  removeBlock,
  renderBody,
  replaceTagArgument,
} from "../../edit/blocks/block-edits.js";
import type { Draft } from "../../edit/draft.js";
import { planSet, removeEntries } from "../../edit/lines/directive-plans.js";
import {
  editableEntries,
  editableSections,
  indentInside,
  indentUnit,
  insertDirectives,
} from "../../edit/lines/placement.js";
import { type DirectiveTarget, formatValueFor } from "../../edit/lines/target.js";
import { pairBlocks, tagKey } from "../../edit/pair-blocks.js";
import { exportGroupKey, hasSettingForm, rawLine } from "../../json/export/export-body.js";
import { groupBy, unique } from "../../util/collections.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import { refusalError } from "../../util/error.js";

function variableOf({ value }: Entry): string | undefined {
  return value?.kind === "variable" ? value.value.name : undefined;
}

/** The edits that turn the file's `own` lines of one directive into the `wanted` ones. */
function matchGroup(draft: Draft, section: Section, own: readonly Entry[], wanted: readonly Entry[]): TextEdit[] {
  const { release } = draft.model;
  const texts = (entries: readonly Entry[]): string[] => entries.map((entry) => rawLine(entry, release));
  const last = wanted.at(-1);
  if (!last) return removeEntries(own);
  if (texts(own).join("\n") === texts(wanted).join("\n")) return [];
  const { definition } = last;
  if (definition && wanted.every((entry) => hasSettingForm(entry, release))) {
    const target: DirectiveTarget = { draft, sections: [section], name: definition.name, definition };
    const values = (definition.repeats ? wanted : [last]).map(({ value, statement }) =>
      value?.kind === "boolean" ? formatValueFor(target, value.value) : (statement.value ?? ""),
    );
    const names = new Set(wanted.map(variableOf));
    const unreadable = definition.repeats ? [] : own.slice(0, -1).filter((entry) => !hasSettingForm(entry, release));
    const stale = definition.kind === "variable" ? own.filter((entry) => !names.has(variableOf(entry))) : unreadable;
    return [...planSet(target, values, true), ...removeEntries(stale)];
  }
  const ownTexts = new Set(texts(own));
  const wantedTexts = new Set(texts(wanted));
  const missing = texts(wanted).filter((text) => !ownTexts.has(text));
  const added = missing.flatMap((text) => {
    const name = text.split(/[ \t]/, 1)[0] ?? "";
    const value = text.slice(name.length + 1);
    return insertDirectives(draft, [section], name, definition ?? undefined, [value]);
  });
  return [...removeEntries(own.filter((entry) => !wantedTexts.has(rawLine(entry, release)))), ...added];
}

/** The argument for a block's tag. The operations or methods that stay keep the file's spelling and order. */
function tagArgument(own: Section, wanted: Section): string {
  if (own.targets.length === 0) return wanted.open?.value ?? "";
  const key = ({ word, code }: Section["targets"][number]): string | number => code ?? word.text;
  const ownKeys = new Set(own.targets.map(key));
  const wantedKeys = new Set(wanted.targets.map(key));
  const kept = own.targets.filter((target) => wantedKeys.has(key(target)));
  const added = wanted.targets.filter((target) => !ownKeys.has(key(target)));
  return [...kept, ...added].map(({ word }) => word.text).join(" ");
}

/** Replaces all of a block's lines with the wanted ones, in their order, below the comments that it had. */
function rewriteBody(draft: Draft, own: Section, wanted: Section): TextEdit[] {
  const text = renderBody(bodyOf(wanted), indentInside(draft, own), indentUnit(draft))
    .map((line) => line + draft.eol)
    .join("");
  const blockEnd = own.close?.node.start ?? 0;
  return [
    ...linesInside(draft, own)
      .filter(({ type }) => type !== "comment")
      .flatMap((line) => (line.type === "blank" ? replace(line, "") : removeLine(draft.document.lines, line))),
    insert(blockEnd, text),
  ];
}

function matchSection(
  draft: Draft,
  own: Section,
  wanted: Section,
  mustRewrite: (block: Section) => boolean,
): TextEdit[] {
  if (own.parent?.place === "top" && mustRewrite(own)) return rewriteBody(draft, own, wanted);
  const ownGroups = groupBy(editableEntries(draft, [own]), exportGroupKey);
  const wantedGroups = groupBy(wanted.entries, exportGroupKey);
  const edits = unique([...wantedGroups.keys(), ...ownGroups.keys()]).flatMap((key) =>
    matchGroup(draft, own, ownGroups.get(key) ?? [], wantedGroups.get(key) ?? []),
  );
  const blocks = editableSections(draft, own);
  const pairs = pairBlocks(blocks, wanted.sections);
  const kept = new Set(pairs.values());
  let previous: Section | undefined;
  for (const block of wanted.sections) {
    const match = pairs.get(block);
    if (match) {
      edits.push(
        ...(tagKey(match) === tagKey(block) ? [] : replaceTagArgument(draft, match, tagArgument(match, block))),
        ...matchSection(draft, match, block, mustRewrite),
      );
      previous = match;
      continue;
    }
    const first = blocks.find(({ place }) => place === block.place);
    const asFirst = first ? { before: first } : defaultBlockPosition(draft, own, block.place);
    edits.push(
      insertBlock(draft, own, outlineOf(block), previous?.place === block.place ? { after: previous } : asFirst),
    );
  }
  return [...edits, ...blocks.filter((block) => !kept.has(block)).flatMap((block) => removeBlock(draft, block))];
}

/** Puts some top-level lines into the wanted order, by giving the file's lines the wanted texts one by one. */
function reorderTop(draft: Draft, wanted: Model, isConcerned: (entry: Entry) => boolean): TextEdit[] {
  const own = editableEntries(draft, [draft.model.top]).filter(isConcerned);
  const texts = wanted.top.entries.filter(isConcerned).map(lineText);
  const extra = texts.slice(own.length).map((text) => text + draft.eol);
  return [
    ...own
      .slice(0, texts.length)
      .map(({ statement }, index) => replace(rangeOfStatement(statement), texts[index] ?? "")),
    ...removeEntries(own.slice(texts.length)),
    insert(own.at(-1)?.statement.node.end ?? 0, extra.join("")),
  ];
}

/** The second pass: rewrites each block, and each group of top-level lines, in which a difference is left. */
function rewriteDifferences(draft: Draft, wanted: Model): Draft {
  const changes = settingChanges([draft.model, wanted]);
  const places = changes.flatMap((change) => ("place" in change ? [change.place] : []));
  const blocks = new Set(
    places.map(({ location, policy }) => (policy === undefined ? `location ${location}` : `policy ${policy}`)),
  );
  const matched = draft.with(matchSection(draft, draft.model.top, wanted.top, (block) => blocks.has(tagKey(block))));
  const differs = (pattern: RegExp): boolean => changes.some(({ path }) => pattern.test(path));
  return matched.with([
    ...(differs(/^Listen(?:$|\[)/) ? reorderTop(matched, wanted, ({ value }) => value?.kind === "listener") : []),
    ...(differs(/^SetEnv/)
      ? reorderTop(matched, wanted, (entry) => isParsedEntry(entry) && environmentVariablesOf(entry).length > 0)
      : []),
  ]);
}

/** Changes as little of a file as makes it mean what `wanted` means. */
export function matchModel(start: Draft, wanted: Model): Draft {
  const firstPass = start.with(matchSection(start, start.model.top, wanted.top, () => false));
  if (describeFirstDifference(wanted, firstPass.model) === undefined) return firstPass;
  const secondPass = rewriteDifferences(firstPass, wanted);
  const difference = describeFirstDifference(wanted, secondPass.model);
  if (difference === undefined) return secondPass;
  throw refusalError(
    `The file cannot be made to match the JSON by editing its lines (${difference}). Fix what cupsconf lint reports, or import without --onto.`,
  );
}
