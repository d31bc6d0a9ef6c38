import type { Definition } from "../catalog/directives.js";
import { type Entry, isRead, type Section } from "../model/model.js";
import { liftComment, removeLine } from "../syntax/line-edits.js";
import { contentOf } from "../syntax/tree.js";
import { uniqueBy } from "../text/collections.js";
import { replace, type Span, type TextEdit } from "../text/edit.js";
import { CupsconfError } from "../text/error.js";
import { fold, wordsOf } from "../text/words.js";
import { keysOf, sameValue } from "../values/plain.js";
import { readValue } from "../values/read.js";
import { listWords } from "../values/text.js";
import type { Draft } from "./draft.js";
import { insertDirectives, ownEntries, replaceArguments } from "./placement.js";
import { writeValue } from "./write-value.js";

/** A directive in one place: the top level, or all the blocks that cupsd merges into one. */
export interface Target {
  draft: Draft;
  sections: readonly Section[];
  name: string;
  /** Undefined for a name that no release has. */
  definition: Definition | undefined;
}

/** One address, name or word of a line, with its place in the value. */
interface Item extends Span {
  key: string;
  text: string;
}

export function entriesOf({ draft, sections, name, definition }: Target): Entry[] {
  return ownEntries(draft, sections).filter(
    (entry) =>
      (definition && entry.definition?.setting === definition.setting) || fold(entry.statement.keyword) === fold(name),
  );
}

export function itemsOf({ draft, definition }: Target, text: string): Item[] {
  const whole = (key: string): Item[] => [{ key, text, start: 0, end: text.length }];
  if (!definition) return whole(text);
  const read = (some: string): string[] => {
    const { value } = readValue(some, definition, draft.model.release);
    return value ? keysOf(value, definition) : [];
  };
  if (definition.kind === "hosts") {
    return wordsOf(text, /(?:from[ \t]+)?[^ \t]+/gi).map((word) => ({ ...word, key: read(word.text)[0] ?? word.text }));
  }
  if (definition.kind === "list" || definition.kind === "keywords")
    return listWords(text, definition).map((word) => ({ ...word, key: read(word.text)[0] ?? word.text }));
  const [type, ...names] = definition.kind === "require" ? listWords(text, definition) : [];
  if (type && names.length > 0)
    return names.map((word) => ({
      ...word,
      text: `${type.text} ${word.text}`,
      key: read(`${type.text} ${word.text}`)[0] ?? text,
    }));
  return whole(read(text)[0] ?? text);
}

function itemsIn(target: Target, { statement }: Entry): Item[] {
  return itemsOf(target, statement.value ?? "");
}

export function replaceValue({ draft, name }: Target, { statement, definition }: Entry, text: string): TextEdit[] {
  const { node } = statement;
  const { release } = draft.model;
  const written = writeValue(text, release);
  if (node.type !== "directive" || fold(node.name.text) !== fold(statement.keyword)) {
    throw new CupsconfError(
      "refused",
      `Line ${node.line} is too long or too odd to edit safely. cupsconf lint says why.`,
    );
  }
  const renamed = definition?.deprecated && definition.name !== name ? [replace(node.name, name)] : [];
  // After a \#, releases up to 2.4.16 would take the comment for part of the value.
  if (!node.comment || !text.includes("#") || release.traits.decodesEscapes)
    return [...renamed, replaceArguments(node, written)];
  return [...renamed, ...liftComment(node, draft.eol), replaceArguments({ ...node, comment: null }, written)];
}

function insertValues({ draft, sections, name, definition }: Target, texts: readonly string[]): TextEdit[] {
  return insertDirectives(
    draft,
    sections,
    name,
    definition,
    texts.map((text) => writeValue(text, draft.model.release)),
  );
}

export function removeEntries(entries: readonly Entry[]): TextEdit[] {
  return uniqueBy(entries, ({ statement }) => statement.node).map(({ statement }) => removeLine(statement.node));
}

/** The value without some of its items, each taken out with the separator before it. */
function without(text: string, items: readonly Item[], unwanted: (item: Item) => boolean): string {
  const kept = items.filter((item) => !unwanted(item));
  const pieces = kept.map((item, index) =>
    text.slice(index === 0 ? item.start : (items[items.indexOf(item) - 1]?.end ?? 0), item.end),
  );
  return text.slice(0, items[0]?.start) + pieces.join("");
}

/** Listeners and hosts get a line each; names share one. */
function intoLines({ definition }: Target, items: readonly Item[]): string[] {
  const joiner = definition?.separator === "comma" ? "," : " ";
  const lines: string[] = [];
  for (const { text } of items) {
    const last = lines.at(-1) ?? "";
    const prefix = definition?.kind === "require" ? (/^\S+ /.exec(text)?.[0] ?? "\n") : "";
    const joins =
      last !== "" && last.length < 200 && (definition?.kind === "list" || (prefix !== "" && last.startsWith(prefix)));
    if (joins) lines[lines.length - 1] += joiner + text.slice(prefix.length);
    else lines.push(text);
  }
  return lines;
}

function wantedItems(target: Target, texts: readonly string[]): Item[] {
  return uniqueBy(
    texts.flatMap((text) => (text === "" ? [{ key: "", text, start: 0, end: 0 }] : itemsOf(target, text))),
    ({ key }) => key,
  );
}

function setSingle(target: Target, entries: readonly Entry[], text: string, keepSpelling: boolean): TextEdit[] {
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
function setList(target: Target, entries: readonly Entry[], texts: readonly string[]): TextEdit[] {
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
  const [lastEntry, lastValue = ""] = [...values].at(-1) ?? [];
  const [first = "", ...rest] = intoLines(
    target,
    lastEntry && emptied.length === 0 ? [{ key: "", text: lastValue, start: 0, end: 0 }, ...missing] : missing,
  );
  const fresh = lastEntry && emptied.length === 0 ? rest : missing.length > 0 ? [first, ...rest] : [];
  if (lastEntry && emptied.length === 0) values.set(lastEntry, first);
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
export function planSet(target: Target, texts: readonly string[], keepSpelling = false): TextEdit[] {
  const entries = entriesOf(target);
  if (target.definition?.kind === "variable") {
    const latest = uniqueBy(texts.toReversed(), variableName).reverse();
    return latest.flatMap((text) =>
      setSingle(
        target,
        entries.filter(({ statement }) => variableName(statement.value) === variableName(text)),
        text,
        keepSpelling,
      ),
    );
  }
  return target.definition?.repeats
    ? setList(target, entries, texts)
    : setSingle(target, entries, texts.join(" "), keepSpelling);
}

/** The words of a directive whose last line replaces the others, without "none". */
function currentWords(target: Target): Item[] {
  const last = entriesOf(target).at(-1);
  return itemsOf(target, last ? (last.statement.value ?? "") : (target.definition?.default ?? "")).filter(
    ({ key }) => fold(key) !== "none",
  );
}

export function planAdd(target: Target, texts: readonly string[]): TextEdit[] {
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
    throw new CupsconfError("invalid-option", `${name} holds one value, so there is nothing to add to. Use set.`);
  const entries = entriesOf(target);
  const siblings =
    definition?.kind === "listener"
      ? ownEntries(target.draft, target.sections).filter(
          (entry) =>
            entry.definition?.kind === "listener" && entry.definition.name.startsWith("SSL") === name.startsWith("SSL"),
        )
      : entries;
  const present = new Set(siblings.flatMap((entry) => itemsIn(target, entry).map(({ key }) => key)));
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
export function planUnset(target: Target, texts: readonly string[] | undefined): TextEdit[] {
  const entries = entriesOf(target);
  if (!texts) return removeEntries(entries);
  const { definition } = target;
  const bareNames =
    definition?.kind === "require" ? texts.filter((text) => !/^(?:valid-user|user|group)(?:[ \t]|$)/i.test(text)) : [];
  const keys = new Set(
    wantedItems(target, [...texts, ...bareNames.flatMap((text) => [`user ${text}`, `group ${text}`])]).map(
      ({ key }) => key,
    ),
  );
  const unwanted = ({ key, text }: Item): boolean =>
    keys.has(key) || (definition?.kind === "variable" && texts.includes(variableName(text)));
  if (definition?.kind === "keywords") {
    const words = currentWords(target);
    const kept = words.filter((word) => !unwanted(word)).map(({ text }) => text);
    return kept.length === words.length ? [] : planSet(target, kept.length > 0 ? kept : [definition.whenEmpty ?? ""]);
  }
  return entries.flatMap((entry) => {
    const items = itemsIn(target, entry);
    if (!items.some(unwanted)) return [];
    return items.every(unwanted)
      ? removeEntries([entry])
      : replaceValue(target, entry, without(entry.statement.value ?? "", items, unwanted));
  });
}

/** A line's own text, without indentation or comment. */
export function codeOf({ statement: { document, node } }: Pick<Entry, "statement">): string {
  const { start, end } = contentOf(node);
  return document.text.slice(start, end);
}
