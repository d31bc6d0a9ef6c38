// Plans the text edits for set, add and unset of one directive, and touches as little text as it can. Values are
// compared as cupsd reads them, so setting Timeout to 300 leaves `Timeout 5m` alone. A list is edited item by item:
// unsetting bob in `Require user ann bob` leaves `Require user ann`. placement.ts decides where a new line goes.

import { type Entry, isParsedEntry } from "../../config/model/model.js";
import { variableKey } from "../../config/model/overrides.js";
import { moveCommentAbove, removeLine } from "../../config/syntax/line-edits.js";
import { sameValue } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import { groupBy, uniqueBy } from "../../util/collections.js";
import { replace, type TextEdit } from "../../util/edit.js";
import { badOption } from "../../util/error.js";
import { LintHintError } from "../../util/lint-hint-error.js";
import { asciiLower } from "../../util/words.js";
import { type Item, intoLines, itemsOfEntry, itemsOfText, looseKey, removeItems, wantedItems } from "./list-items.js";
import { insertDirectives, replaceArguments } from "./placement.js";
import { type DirectiveTarget, entriesOf, equivalentEntries } from "./target.js";
import { writeValue } from "./write-value.js";

export function replaceValue(
  { draft, name }: DirectiveTarget,
  { statement, definition }: Entry,
  text: string,
): TextEdit[] {
  const { node } = statement;
  const { release } = draft.model;
  const written = writeValue(text, release);
  if (node.type !== "directive" || asciiLower(node.name.text) !== asciiLower(statement.keyword)) {
    throw new LintHintError("refused", `Line ${node.line} is too long or too unusual to edit safely.`, "see-why");
  }
  const renamed = definition?.deprecated && definition.name !== name ? [replace(node.name, name)] : [];
  // After a \#, releases up to 2.4.16 would take the comment for part of the value.
  if (!node.comment || !text.includes("#") || release.traits.decodesEscapes)
    return [...renamed, replaceArguments(node, written)];
  return [...renamed, ...moveCommentAbove(node, draft.eol), replaceArguments({ ...node, comment: null }, written)];
}

function insertValues({ draft, sections, name, definition }: DirectiveTarget, texts: readonly string[]): TextEdit[] {
  const values = texts.map((text) => writeValue(text, draft.model.release));
  return insertDirectives(draft, sections, name, definition, values);
}

export function removeEntries(entries: readonly Entry[]): TextEdit[] {
  return uniqueBy(entries, ({ statement }) => statement.node).flatMap(({ statement }) =>
    removeLine(statement.document.lines, statement.node),
  );
}

function setSingle(
  target: DirectiveTarget,
  entries: readonly Entry[],
  text: string,
  keepSpelling: boolean,
): TextEdit[] {
  const last = entries.at(-1);
  if (!last) return insertValues(target, [text]);
  const { definition, draft } = target;
  const wanted = definition && readValue(text || (definition.whenEmpty ?? ""), definition, draft.model.release).value;
  const hasWantedValue = wanted && isParsedEntry(last) && sameValue(last.value, wanted, last.definition);
  if (hasWantedValue && (keepSpelling || last.issues.length === 0)) return [];
  return replaceIfDifferent(target, last, text);
}

function replaceIfDifferent(target: DirectiveTarget, entry: Entry, text: string): TextEdit[] {
  return valueText(entry) === text ? [] : replaceValue(target, entry, text);
}

function valueText({ statement }: Entry): string {
  return statement.value ?? "";
}

/** The texts of the wanted items that none of these lines has. */
function missingItems(target: DirectiveTarget, entries: readonly Entry[], wanted: readonly Item[]): string[] {
  const present = new Set(entries.flatMap((entry) => itemsOfEntry(target, entry).map(({ key }) => key)));
  return wanted.filter(({ key }) => !present.has(key)).map(({ text }) => text);
}

/** Makes a list hold exactly these items, keeping every line and word that can stay. */
function setList(target: DirectiveTarget, entries: readonly Entry[], texts: readonly string[]): TextEdit[] {
  const wanted = wantedItems(target, texts);
  const wantedKeys = new Set(wanted.map(({ key }) => key));
  const isUnwanted = ({ key }: Item): boolean => !wantedKeys.has(key);
  const changes: { entry: Entry; value: string }[] = [];
  const emptied: Entry[] = [];
  for (const entry of entries) {
    const items = itemsOfEntry(target, entry);
    const value = valueText(entry);
    if (items.every(isUnwanted)) emptied.push(entry);
    else changes.push({ entry, value: items.some(isUnwanted) ? removeItems(value, items, isUnwanted) : value });
  }

  // The missing items reuse the emptied lines. If there are none, they join the last line where they can.
  const missing = missingItems(target, entries, wanted);
  const extended = emptied.length === 0 ? changes.at(-1) : undefined;
  const newValues = intoLines(target, extended ? [extended.value, ...missing] : missing);
  if (extended) extended.value = newValues.shift() ?? "";
  const reused = emptied.slice(0, newValues.length);
  for (const [index, entry] of reused.entries()) changes.push({ entry, value: newValues[index] ?? "" });
  return [
    ...changes.flatMap(({ entry, value }) => replaceIfDifferent(target, entry, value)),
    ...removeEntries(emptied.slice(reused.length)),
    ...insertValues(target, newValues.slice(reused.length)),
  ];
}

function variableName(text: string | null): string {
  return text?.split(/[ \t]/, 1)[0] ?? "";
}

/**
 * The edits that give a directive these values. With `keepSpelling`, a line that cupsd misreads as the wanted value is
 * left alone.
 */
export function planSet(target: DirectiveTarget, texts: readonly string[], keepSpelling = false): TextEdit[] {
  const entries = entriesOf(target);
  if (target.definition?.kind === "variable") {
    const { definition } = target;
    const keyOf = (text: string | null): string => variableKey(variableName(text), definition);
    const byName = groupBy(entries, ({ statement }) => keyOf(statement.value));
    const lastForEachName = uniqueBy([...texts].reverse(), keyOf).reverse();
    return lastForEachName.flatMap((text) => {
      const sameName = byName.get(keyOf(text)) ?? [];
      return setSingle(target, definition.firstWins ? sameName.slice(0, 1) : sameName, text, keepSpelling);
    });
  }
  return target.definition?.repeats
    ? setList(target, entries, texts)
    : setSingle(target, entries, texts.join(" "), keepSpelling);
}

/** The keywords that a directive such as SSLOptions has now, from its last line or its default. "none" is left out. */
function currentWords(target: DirectiveTarget): Item[] {
  const last = entriesOf(target).at(-1);
  return itemsOfText(target, last ? (last.statement.value ?? "") : (target.definition?.default ?? "")).filter(
    ({ key }) => asciiLower(key) !== "none",
  );
}

/** The edits that add these values to a list, unless it has them. */
export function planAdd(target: DirectiveTarget, texts: readonly string[]): TextEdit[] {
  const { definition, name } = target;
  if (definition?.kind === "variable") return planSet(target, texts);
  if (definition?.kind === "keywords") {
    const current = currentWords(target);
    const combined = uniqueBy([...current, ...wantedItems(target, texts)], ({ key }) => key).map(({ text }) => text);
    return combined.length === current.length ? [] : planSet(target, combined);
  }
  if (definition && !definition.repeats)
    throw badOption(`${name} holds one value, so there is nothing to add to. Use set.`);
  const missing = missingItems(target, equivalentEntries(target), wantedItems(target, texts));
  const last = entriesOf(target).findLast((entry) => isParsedEntry(entry) && entry.issues.length === 0);
  if (!last || missing.length === 0) return insertValues(target, intoLines(target, missing));
  const [extended = "", ...rest] = intoLines(target, [valueText(last), ...missing]);
  return [
    ...(extended === last.statement.value ? [] : replaceValue(target, last, extended)),
    ...insertValues(target, rest),
  ];
}

/** Removes every line of the directive, or only the given values. */
export function planUnset(target: DirectiveTarget, texts: readonly string[] | undefined): TextEdit[] {
  if (!texts) return removeEntries(entriesOf(target));
  const { definition } = target;
  // In a Require, "ann" stands for both "user ann" and "group ann".
  const bareNames =
    definition?.kind === "require" ? texts.filter((text) => !/^(?:valid-user|user|group)(?:[ \t]|$)/i.test(text)) : [];
  const spellings = [...texts, ...bareNames.flatMap((text) => [`user ${text}`, `group ${text}`])];
  const keys = new Set(wantedItems(target, spellings).map((item) => looseKey(target, item)));
  const variables = definition?.kind === "variable" ? texts.map((text) => variableKey(text, definition)) : [];
  const isUnwanted = (item: Item): boolean =>
    keys.has(looseKey(target, item)) ||
    (definition !== undefined && variables.includes(variableKey(variableName(item.text), definition)));
  if (definition?.kind === "keywords") {
    const words = currentWords(target);
    const kept = words.filter((word) => !isUnwanted(word)).map(({ text }) => text);
    return kept.length === words.length ? [] : planSet(target, kept.length > 0 ? kept : [definition.whenEmpty ?? ""]);
  }
  return equivalentEntries(target).flatMap((entry) => {
    const items = itemsOfEntry(target, entry);
    if (!items.some(isUnwanted)) return [];
    return items.every(isUnwanted)
      ? removeEntries([entry])
      : replaceValue(target, entry, removeItems(valueText(entry), items, isUnwanted));
  });
}
