// cupsd compares names byte by byte, and systems spell theirs in UTF-8. So every value is written as UTF-8, also into a
// file that is read as Latin-1 because of one stray byte. A name that such a file has already is found in either form.
//
// For example, "@drück" goes into that file as "@drÃ¼ck", which stands for its UTF-8 bytes. If the block has the name
// in Latin-1 instead, the edit uses that spelling, so that it finds the name and leaves its bytes alone.

import type { Model, Section } from "../config/model/model.js";
import { contentOf } from "../config/syntax/tree.js";
import { unquote } from "../config/values/require.js";
import { getOrInsert, uniqueBy } from "../util/collections.js";
import { replace } from "../util/edit.js";
import { readable, utf8AsLatin1 } from "../util/source.js";
import { asciiLower } from "../util/words.js";
import type { Draft } from "./draft.js";

/** One name in a value, with its quotes. */
const NAME = /"[^"]*"|'[^']*'|[^ \t,<>]+/g;

export function isAscii(text: string): boolean {
  return !/\P{ASCII}/u.test(text);
}

export function isLatin1({ documents }: Model): boolean {
  return documents[0].encoding === "latin1";
}

/** The names in some values, without their quotes. */
export function namesIn(values: readonly string[]): Set<string> {
  return new Set(values.flatMap((value) => value.match(NAME) ?? []).map(unquote));
}

/** Spells a user's text for a Latin-1 file. A name for which `usesLatin1` is true stays Latin-1, and the rest is UTF-8. */
function spell(text: string, usesLatin1: (name: string) => boolean): string {
  return text.replace(NAME, (word) => (usesLatin1(unquote(word)) ? word : utf8AsLatin1(word)));
}

/** Spells a user's text for a Latin-1 file: as UTF-8, except a name that is among `present` only in Latin-1. */
export function spellLike(text: string, present: ReadonlySet<string>): string {
  return spell(text, (name) => present.has(name) && !present.has(utf8AsLatin1(name)));
}

/** Both spellings that a user's text may have among the names of a Latin-1 file. */
export function bothSpellings(text: string, present: ReadonlySet<string>): string[] {
  const withLatin1 = spell(text, (name) => present.has(name));
  const asUtf8 = spellLike(text, present);
  return withLatin1 === asUtf8 ? [asUtf8] : [asUtf8, withLatin1];
}

/** Spells the path of a Location or the name of a Policy as the file has it, or else as UTF-8. */
export function spellBlockName(model: Model, name: string): string {
  if (isAscii(name) || !isLatin1(model)) return name;
  const present = new Set(model.top.sections.map(({ open }) => asciiLower(open?.value ?? "")));
  const asUtf8 = utf8AsLatin1(readable(name, "latin1"));
  return present.has(asciiLower(name)) && !present.has(asciiLower(asUtf8)) ? name : asUtf8;
}

/** Identifies the lines of one directive in one Location or Policy, whichever form the block's name has. */
function listKey(section: Section, keyword: string): string {
  const outerBlock = section.parent?.parent ? section.parent : section;
  return asciiLower(`${readable(outerBlock.open?.value ?? "", "latin1")} ${keyword}`);
}

/**
 * Respells a config that is to go into a Latin-1 file, so that the two are equal wherever they differ only in form. A UTF-8
 * name becomes Latin-1 if the file has only that form in the same place.
 */
export function withSpellingsOf(file: Draft, incoming: Draft): Draft {
  const present = new Map<string, Set<string>>();
  for (const { section, statement } of file.model.entries) {
    const names = getOrInsert(present, listKey(section, statement.keyword), () => new Set<string>());
    for (const name of namesIn([statement.value ?? ""])) names.add(name);
  }
  const blockNames = namesIn(file.model.top.sections.map(({ open }) => open?.value ?? ""));
  const lines = [
    ...incoming.model.top.sections.flatMap(({ open }) => (open ? [{ node: open.node, names: blockNames }] : [])),
    ...incoming.model.entries.map(({ section, statement, definition }) => ({
      node: statement.node,
      names: definition?.name === "DefaultPolicy" ? blockNames : present.get(listKey(section, statement.keyword)),
    })),
  ];
  const edits = uniqueBy(lines, ({ node }) => node).flatMap(({ node, names }) => {
    const span = { start: contentOf(node).start, end: node.comment?.start ?? contentOf(node).end };
    const code = incoming.document.text.slice(span.start, span.end);
    if (!names || isAscii(code)) return [];
    const respell = (word: string): string => {
      const asLatin1 = readable(word, "latin1");
      return names.has(unquote(asLatin1)) && !names.has(unquote(word)) ? asLatin1 : word;
    };
    return [replace(span, code.replace(NAME, respell))];
  });
  return incoming.with(edits);
}
