import { settingChanges } from "../../access/diff/diff.js";
import { changeOfMeaning } from "../../access/diff/same-meaning.js";
import { type Entry, isRead, type Model, type Section } from "../../config/model/model.js";
import { variablesOf } from "../../config/model/read/top-level.js";
import { lineText, whereIs } from "../../config/model/statements.js";
import { removeLine } from "../../config/syntax/line-edits.js";
import {
  bodyOf,
  insertBlock,
  linesInside,
  outlineOf,
  removeBlock,
  renderBody,
  retag,
  usualPlace,
} from "../../edit/blocks/block-edits.js";
import { pairBlocks, tagKey } from "../../edit/blocks/pair-blocks.js";
import type { Draft } from "../../edit/draft.js";
import { planSet, removeEntries } from "../../edit/lines/directive-plans.js";
import { indentInside, indentUnit, insertDirectives, ownEntries, ownSections } from "../../edit/lines/placement.js";
import { type DirectiveTarget, spellFor } from "../../edit/lines/target.js";
import { groupKey, hasSettingForm, rawLine } from "../../json/export/export-body.js";
import { groupBy, unique } from "../../util/collections.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import { refused } from "../../util/error.js";

function variableOf({ value }: Entry): string | undefined {
  return value?.kind === "variable" ? value.value.name : undefined;
}

/** Makes the lines of one directive match. */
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
      value?.kind === "boolean" ? spellFor(target, value.value) : (statement.value ?? ""),
    );
    const names = new Set(wanted.map(variableOf));
    const unreadable = definition.repeats ? [] : own.slice(0, -1).filter((entry) => !hasSettingForm(entry, release));
    const stale = definition.kind === "variable" ? own.filter((entry) => !names.has(variableOf(entry))) : unreadable;
    return [...planSet(target, values, true), ...removeEntries(stale)];
  }
  const [has, wants] = [new Set(texts(own)), new Set(texts(wanted))];
  const missing = texts(wanted).filter((text) => !has.has(text));
  const added = missing.flatMap((text) =>
    insertDirectives(draft, [section], text.split(/[ \t]/, 1)[0] ?? "", definition ?? undefined, [
      text.replace(/^[^ \t]*[ \t]?/, ""),
    ]),
  );
  return [...removeEntries(own.filter((entry) => !wants.has(rawLine(entry, release)))), ...added];
}

/** Keeps the file's spelling and order of the words that stay. */
function tagArgument(own: Section, wanted: Section): string {
  if (own.targets.length === 0) return wanted.open?.value ?? "";
  const key = ({ word, code }: Section["targets"][number]): string | number => code ?? word.text;
  const [has, wants] = [new Set(own.targets.map(key)), new Set(wanted.targets.map(key))];
  return [
    ...own.targets.filter((target) => wants.has(key(target))),
    ...wanted.targets.filter((target) => !has.has(key(target))),
  ]
    .map(({ word }) => word.text)
    .join(" ");
}

/** For when order matters: writes a block's lines anew below the comments that it had. */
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
  const [has, wants] = [groupBy(ownEntries(draft, [own]), groupKey), groupBy(wanted.entries, groupKey)];
  const edits = unique([...wants.keys(), ...has.keys()]).flatMap((key) =>
    matchGroup(draft, own, has.get(key) ?? [], wants.get(key) ?? []),
  );
  const blocks = ownSections(draft, own);
  const pairs = pairBlocks(blocks, wanted.sections);
  const kept = new Set(pairs.values());
  let previous: Section | undefined;
  for (const block of wanted.sections) {
    const match = pairs.get(block);
    if (match) {
      edits.push(
        ...(tagKey(match) === tagKey(block) ? [] : retag(draft, match, tagArgument(match, block))),
        ...matchSection(draft, match, block, mustRewrite),
      );
      previous = match;
      continue;
    }
    const first = blocks.find(({ place }) => place === block.place);
    const asFirst = first ? { before: first } : usualPlace(draft, own, block.place);
    edits.push(
      insertBlock(draft, own, outlineOf(block), previous?.place === block.place ? { after: previous } : asFirst),
    );
  }
  return [...edits, ...blocks.filter((block) => !kept.has(block)).flatMap((block) => removeBlock(draft, block))];
}

/** For when the order of top-level lines matters: the file's lines take the wanted texts, one by one. */
function reorderTop(draft: Draft, wanted: Model, isConcerned: (entry: Entry) => boolean): TextEdit[] {
  const own = ownEntries(draft, [draft.model.top]).filter(isConcerned);
  const texts = wanted.top.entries.filter(isConcerned).map(lineText);
  const extra = texts.slice(own.length).map((text) => text + draft.eol);
  return [
    ...own.slice(0, texts.length).map(({ statement }, index) => replace(whereIs(statement), texts[index] ?? "")),
    ...removeEntries(own.slice(texts.length)),
    insert(own.at(-1)?.statement.node.end ?? 0, extra.join("")),
  ];
}

/** Writes anew each block, and each group of top-level lines, in which a difference is left. */
function matchThoroughly(draft: Draft, wanted: Model): Draft {
  const left = settingChanges([draft.model, wanted]);
  const places = left.flatMap((change) => ("place" in change ? [change.place] : []));
  const blocks = new Set(
    places.map(({ location, policy }) => (policy === undefined ? `location ${location}` : `policy ${policy}`)),
  );
  const matched = draft.with(matchSection(draft, draft.model.top, wanted.top, (block) => blocks.has(tagKey(block))));
  const differs = (pattern: RegExp): boolean => left.some(({ path }) => pattern.test(path));
  return matched.with([
    ...(differs(/^Listen(?:$|\[)/) ? reorderTop(matched, wanted, ({ value }) => value?.kind === "listener") : []),
    ...(differs(/^SetEnv/)
      ? reorderTop(matched, wanted, (entry) => isRead(entry) && variablesOf(entry).length > 0)
      : []),
  ]);
}

/** Changes as little of a file as makes it mean what `wanted` means. */
export function matchModel(start: Draft, wanted: Model): Draft {
  const gentle = start.with(matchSection(start, start.model.top, wanted.top, () => false));
  if (changeOfMeaning(wanted, gentle.model) === undefined) return gentle;
  const thorough = matchThoroughly(gentle, wanted);
  const stuck = changeOfMeaning(wanted, thorough.model);
  if (stuck === undefined) return thorough;
  throw refused(
    `The file cannot be made to match the JSON by editing its lines (${stuck}). Fix what cupsconf lint reports, or import without --onto.`,
  );
}
