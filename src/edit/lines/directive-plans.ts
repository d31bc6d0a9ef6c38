import { type Entry, isRead } from "../../config/model/model.js";
import { variableKey } from "../../config/model/settings/overrides.js";
import { liftComment, removeLine } from "../../config/syntax/line-edits.js";
import { sameValue } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import { groupBy, uniqueBy } from "../../util/collections.js";
import { replace, type TextEdit } from "../../util/edit.js";
import { badOption, refused } from "../../util/error.js";
import { asciiLower } from "../../util/words.js";
import { type Item, intoLines, itemsIn, itemsOf, looseKey, wantedItems, without } from "./list-items.js";
import { insertDirectives, replaceArguments } from "./placement.js";
import { type DirectiveTarget, entriesOf, rivalsOf } from "./target.js";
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
    throw refused(`Line ${node.line} is too long or too unusual to edit safely. cupsconf lint says why.`);
  }
  const renamed = definition?.deprecated && definition.name !== name ? [replace(node.name, name)] : [];
  // After a \#, releases up to 2.4.16 would take the comment for part of the value.
  if (!node.comment || !text.includes("#") || release.traits.decodesEscapes)
    return [...renamed, replaceArguments(node, written)];
  return [...renamed, ...liftComment(node, draft.eol), replaceArguments({ ...node, comment: null }, written)];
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
  const fine =
    wanted &&
    isRead(last) &&
    (keepSpelling || last.issues.length === 0) &&
    sameValue(last.value, wanted, last.definition);
  return fine || (last.statement.value ?? "") === text ? [] : replaceValue(target, last, text);
}

/** Makes a list hold exactly these items, keeping every line and word that can stay. */
function setList(target: DirectiveTarget, entries: readonly Entry[], texts: readonly string[]): TextEdit[] {
  const wanted = wantedItems(target, texts);
  const keys = new Set(wanted.map(({ key }) => key));
  const present = new Set(entries.flatMap((entry) => itemsIn(target, entry).map(({ key }) => key)));
  const missing = wanted.filter(({ key }) => !present.has(key));
  const values = new Map<Entry, string>();
  const emptied: Entry[] = [];
  for (const entry of entries) {
    const items = itemsIn(target, entry);
    const kept = items.filter(({ key }) => keys.has(key));
    if (kept.length === 0) emptied.push(entry);
    else
      values.set(
        entry,
        kept.length === items.length
          ? (entry.statement.value ?? "")
          : without(entry.statement.value ?? "", items, ({ key }) => !keys.has(key)),
      );
  }
  // Missing items take over the emptied lines, or else join the last line.
  const [lastEntry, lastValue = ""] = emptied.length === 0 ? ([...values].at(-1) ?? []) : [];
  const fresh = intoLines(target, lastEntry ? [{ key: "", text: lastValue, start: 0, end: 0 }, ...missing] : missing);
  if (lastEntry) values.set(lastEntry, fresh.shift() ?? "");
  for (const [index, entry] of emptied.slice(0, fresh.length).entries()) values.set(entry, fresh[index] ?? "");
  return [
    ...[...values].flatMap(([entry, value]) =>
      value === (entry.statement.value ?? "") ? [] : replaceValue(target, entry, value),
    ),
    ...removeEntries(emptied.slice(fresh.length)),
    ...insertValues(target, fresh.slice(emptied.length)),
  ];
}

function variableName(text: string | null): string {
  return text?.split(/[ \t]/, 1)[0] ?? "";
}

/** With `keepSpelling`, a line that cupsd misreads into the wanted value is left alone. */
export function planSet(target: DirectiveTarget, texts: readonly string[], keepSpelling = false): TextEdit[] {
  const entries = entriesOf(target);
  if (target.definition?.kind === "variable") {
    const { definition } = target;
    const keyOf = (text: string | null): string => variableKey(variableName(text), definition);
    const byName = groupBy(entries, ({ statement }) => keyOf(statement.value));
    const latest = uniqueBy([...texts].reverse(), keyOf).reverse();
    return latest.flatMap((text) => {
      const rivals = byName.get(keyOf(text)) ?? [];
      return setSingle(target, definition.firstWins ? rivals.slice(0, 1) : rivals, text, keepSpelling);
    });
  }
  return target.definition?.repeats
    ? setList(target, entries, texts)
    : setSingle(target, entries, texts.join(" "), keepSpelling);
}

/** The words of a directive whose last line replaces the others, without "none". */
function currentWords(target: DirectiveTarget): Item[] {
  const last = entriesOf(target).at(-1);
  return itemsOf(target, last ? (last.statement.value ?? "") : (target.definition?.default ?? "")).filter(
    ({ key }) => asciiLower(key) !== "none",
  );
}

export function planAdd(target: DirectiveTarget, texts: readonly string[]): TextEdit[] {
  const { definition, name } = target;
  if (definition?.kind === "variable") return planSet(target, texts);
  if (definition?.kind === "keywords") {
    const words = uniqueBy([...currentWords(target), ...wantedItems(target, texts)], ({ key }) => key);
    return words.length === currentWords(target).length
      ? []
      : planSet(
          target,
          words.map(({ text }) => text),
        );
  }
  if (definition && !definition.repeats)
    throw badOption(`${name} holds one value, so there is nothing to add to. Use set.`);
  const entries = entriesOf(target);
  const present = new Set(rivalsOf(target).flatMap((entry) => itemsIn(target, entry).map(({ key }) => key)));
  const missing = wantedItems(target, texts).filter(({ key }) => !present.has(key));
  const last = entries.findLast((entry) => isRead(entry) && entry.issues.length === 0);
  if (!last || missing.length === 0) return insertValues(target, intoLines(target, missing));
  const [extended = "", ...rest] = intoLines(target, [
    { key: "", text: last.statement.value ?? "", start: 0, end: 0 },
    ...missing,
  ]);
  return [
    ...(extended === last.statement.value ? [] : replaceValue(target, last, extended)),
    ...insertValues(target, rest),
  ];
}

/** Removes every line of the directive, or only the given values. */
export function planUnset(target: DirectiveTarget, texts: readonly string[] | undefined): TextEdit[] {
  if (!texts) return removeEntries(entriesOf(target));
  const { definition } = target;
  const bareNames =
    definition?.kind === "require" ? texts.filter((text) => !/^(?:valid-user|user|group)(?:[ \t]|$)/i.test(text)) : [];
  const spellings = [...texts, ...bareNames.flatMap((text) => [`user ${text}`, `group ${text}`])];
  const keys = new Set(wantedItems(target, spellings).map((item) => looseKey(target, item)));
  const variables = definition?.kind === "variable" ? texts.map((text) => variableKey(text, definition)) : [];
  const unwanted = (item: Item): boolean =>
    keys.has(looseKey(target, item)) ||
    (definition !== undefined && variables.includes(variableKey(variableName(item.text), definition)));
  if (definition?.kind === "keywords") {
    const words = currentWords(target);
    const kept = words.filter((word) => !unwanted(word)).map(({ text }) => text);
    return kept.length === words.length ? [] : planSet(target, kept.length > 0 ? kept : [definition.whenEmpty ?? ""]);
  }
  return rivalsOf(target).flatMap((entry) => {
    const items = itemsIn(target, entry);
    if (!items.some(unwanted)) return [];
    return items.every(unwanted)
      ? removeEntries([entry])
      : replaceValue(target, entry, without(entry.statement.value ?? "", items, unwanted));
  });
}
