import type { Entry } from "../../config/model/model.js";
import { formatNetwork, parseNetwork } from "../../config/values/address.js";
import { keysOf } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import { listWords } from "../../config/values/text.js";
import { uniqueBy } from "../../util/collections.js";
import type { Span } from "../../util/edit.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import type { DirectiveTarget } from "./target.js";

/** One address, name or word of a line, with its place in the value. */
export interface Item extends Span {
  key: string;
  text: string;
}

export function itemsOf({ draft, definition }: DirectiveTarget, text: string): Item[] {
  const whole = (key: string): Item[] => [{ key, text, start: 0, end: text.length }];
  if (!definition) return whole(text);
  const read = (some: string): string[] => {
    const { value } = readValue(some, definition, draft.model.release);
    return value ? keysOf(value, definition) : [];
  };
  if (definition.kind === "hosts") {
    // cupsd skips a "from" at the end.
    return wordsOf(text, /(?:from[ \t]+)?[^ \t]+/gi)
      .filter((word) => word.start === 0 || asciiLower(word.text) !== "from")
      .map((word) => ({ ...word, key: read(word.text)[0] ?? word.text }));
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

export function itemsIn(target: DirectiveTarget, { statement }: Entry): Item[] {
  return itemsOf(target, statement.value ?? "");
}

/** The value without some of its items, each taken out with the separator before it. */
export function without(text: string, items: readonly Item[], unwanted: (item: Item) => boolean): string {
  const kept = items.filter((item) => !unwanted(item));
  const pieces = kept.map((item, index) =>
    text.slice(index === 0 ? item.start : (items[items.indexOf(item) - 1]?.end ?? 0), item.end),
  );
  return text.slice(0, items[0]?.start) + pieces.join("");
}

/** Listeners and hosts get a line each; names share one. */
export function intoLines({ definition }: DirectiveTarget, items: readonly Item[]): string[] {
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

export function wantedItems(target: DirectiveTarget, texts: readonly string[]): Item[] {
  const items = texts.flatMap((text) => (text === "" ? [{ key: "", text, start: 0, end: 0 }] : itemsOf(target, text)));
  return uniqueBy(items, ({ key }) => key);
}

/**
 * Equal for items that a person takes for the same. cupsd tells a dotted mask from a prefix, and does not read
 * an IPv6 network without brackets, or one with host bits, at all.
 */
export function looseKey({ draft, definition }: DirectiveTarget, { key, text }: Item): string {
  if (definition?.kind !== "hosts") return key;
  const word = text.replace(/^from[ \t]+/i, "");
  const bare = word.replace(/[[\]]/g, "");
  const meant = /\/0+$/.test(word)
    ? undefined
    : parseNetwork(bare.includes(":") && !bare.includes("/") ? `${bare}/128` : bare);
  const { value } = readValue(word, definition, draft.model.release);
  const [pattern] = value?.kind === "hosts" ? value.value : [];
  const read = pattern?.type === "network" ? pattern.network : undefined;
  const network = bare.includes(":") && !word.startsWith("[") ? meant : (read ?? meant);
  return network ? formatNetwork(network) : key;
}
