import type { Entry } from "../../config/model/model.js";
import { formatNetwork, parseNetwork } from "../../config/values/address.js";
import { valueKeys } from "../../config/values/plain.js";
import { listWords } from "../../config/values/text.js";
import { uniqueBy } from "../../util/collections.js";
import type { Span } from "../../util/edit.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import type { DirectiveTarget } from "./target.js";

/** One address, name or word of a line, with its place in the value. */
export interface Item extends Span {
  /** The item as cupsd reads it, for comparison. */
  key: string;
  text: string;
}

/** Splits a value into items. `user ann bob` gives "user ann" and "user bob"; a value that is no list is one item. */
export function itemsOfText({ draft, definition }: DirectiveTarget, text: string): Item[] {
  const singleItem = (key: string): Item[] => [{ key, text, start: 0, end: text.length }];
  if (!definition) return singleItem(text);
  const keyOf = (itemText: string): string | undefined => {
    const { value } = draft.model.values.read(definition, itemText);
    return value && valueKeys(value, definition)[0];
  };
  if (definition.kind === "hosts") {
    // cupsd skips a "from" at the end.
    return wordsOf(text, /(?:from[ \t]+)?[^ \t]+/gi)
      .filter((word) => word.start === 0 || asciiLower(word.text) !== "from")
      .map((word) => ({ ...word, key: keyOf(word.text) ?? word.text }));
  }
  if (definition.kind === "list" || definition.kind === "keywords")
    return listWords(text, definition).map((word) => ({ ...word, key: keyOf(word.text) ?? word.text }));
  const [type, ...names] = definition.kind === "require" ? listWords(text, definition) : [];
  if (type && names.length > 0)
    return names.map((word) => ({
      ...word,
      text: `${type.text} ${word.text}`,
      key: keyOf(`${type.text} ${word.text}`) ?? text,
    }));
  return singleItem(keyOf(text) ?? text);
}

export function itemsOfEntry(target: DirectiveTarget, { statement }: Entry): Item[] {
  return itemsOfText(target, statement.value ?? "");
}

/** The value without some of its items, each taken out with the separator before it. */
export function removeItems(text: string, items: readonly Item[], isUnwanted: (item: Item) => boolean): string {
  const pieces: string[] = [];
  let previousEnd = 0;
  for (const item of items) {
    const start = pieces.length === 0 ? item.start : previousEnd;
    if (!isUnwanted(item)) pieces.push(text.slice(start, item.end));
    previousEnd = item.end;
  }
  const prefix = text.slice(0, items[0]?.start);
  return prefix + pieces.join("");
}

/** Items are added to a line only while its value is shorter than this. */
const MAX_JOINED_LENGTH = 200;

/** The text that adds `item` to the end of `line`. Undefined if the item needs a line of its own. */
function continuation({ definition }: DirectiveTarget, line: string, item: string): string | undefined {
  if (line === "" || line.length >= MAX_JOINED_LENGTH) return undefined;
  const separator = definition?.separator === "comma" ? "," : " ";
  if (definition?.kind === "list") return separator + item;
  if (definition?.kind !== "require") return undefined;
  // "user bob" continues "user ann", but not "group staff".
  const type = /^\S+ /.exec(item)?.[0];
  return type && line.startsWith(type) ? separator + item.slice(type.length) : undefined;
}

/** Groups items into the values of lines. Listeners and hosts get a line each; names share one. */
export function intoLines(target: DirectiveTarget, items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const addition = continuation(target, lines.at(-1) ?? "", item);
    if (addition === undefined) lines.push(item);
    else lines[lines.length - 1] += addition;
  }
  return lines;
}

/** The distinct items of the values that an edit was given. An empty value counts as one empty item. */
export function wantedItems(target: DirectiveTarget, texts: readonly string[]): Item[] {
  const items = texts.flatMap((text) =>
    text === "" ? [{ key: "", text, start: 0, end: 0 }] : itemsOfText(target, text),
  );
  return uniqueBy(items, ({ key }) => key);
}

/**
 * Comparison key for unset, by what a person means by an item. cupsd distinguishes a dotted mask from a prefix, and
 * cannot read an IPv6 network without brackets or a network with host bits. Here these spellings are all equal.
 */
export function looseKey({ draft, definition }: DirectiveTarget, { key, text }: Item): string {
  if (definition?.kind !== "hosts") return key;
  const word = text.replace(/^from[ \t]+/i, "");
  const unbracketed = word.replace(/[[\]]/g, "");
  const isIPv6 = unbracketed.includes(":");
  const cidr = isIPv6 && !unbracketed.includes("/") ? `${unbracketed}/128` : unbracketed;
  // cupsd reads /0 as one address, so such an item must not equal every other /0.
  const intended = /\/0+$/.test(word) ? undefined : parseNetwork(cidr);
  const { value } = draft.model.values.read(definition, word);
  const pattern = value?.kind === "hosts" ? value.value[0] : undefined;
  const asRead = pattern?.type === "network" ? pattern.network : undefined;
  const lacksBrackets = isIPv6 && !word.startsWith("[");
  const network = lacksBrackets ? intended : (asRead ?? intended);
  return network ? formatNetwork(network) : key;
}
