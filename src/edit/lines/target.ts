import type { Definition } from "../../config/catalog/directives/definitions.js";
import type { Entry, Section } from "../../config/model/model.js";
import { booleanWord, NO_WORDS, YES_WORDS } from "../../config/values/boolean.js";
import { formatValue, type Scalar } from "../../config/values/plain.js";
import { asciiLower } from "../../util/words.js";
import type { Draft } from "../draft.js";
import { editableEntries } from "./placement.js";

/** A directive in one place: the top level, or all the blocks that cupsd merges into one. */
export interface DirectiveTarget {
  draft: Draft;
  sections: readonly Section[];
  name: string;
  /** Undefined for a name that no release has. */
  definition: Definition | undefined;
}

/** The lines of the target's directive, including those under another name for the same setting. */
export function entriesOf({ draft, sections, name, definition }: DirectiveTarget): Entry[] {
  return editableEntries(draft, sections).filter(
    (entry) =>
      (definition && entry.definition?.setting === definition.setting) ||
      asciiLower(entry.statement.keyword) === asciiLower(name),
  );
}

export function isTls({ definition }: Pick<Entry | DirectiveTarget, "definition">): boolean {
  return definition?.name.startsWith("SSL") === true;
}

/** The lines that may already hold a value of the directive. For Listen these include Port, which cupsd reads alike. */
export function equivalentEntries(target: DirectiveTarget): Entry[] {
  if (target.definition?.kind !== "listener") return entriesOf(target);
  const own = new Set(entriesOf(target));
  return editableEntries(target.draft, target.sections).filter(
    (entry) => own.has(entry) || (entry.definition?.kind === "listener" && isTls(entry) === isTls(target)),
  );
}

/** A boolean in the style of the word that it replaces: after "off", true is "on". */
function spellBooleanLike(value: boolean, oldWord: string): string {
  const oldWords = booleanWord(oldWord) ? YES_WORDS : NO_WORDS;
  const index = oldWords.findIndex((word) => word.toLowerCase() === oldWord.toLowerCase());
  const word = (value ? YES_WORDS : NO_WORDS)[index] as string;
  return oldWord === oldWord.toLowerCase() ? word.toLowerCase() : word;
}

/** The text to write for a value. A string with a line break is left as it is, to be refused when it is written. */
export function formatValueFor(target: DirectiveTarget, value: Scalar): string {
  if (typeof value === "string")
    return value.trim() === value || /[\r\n]/.test(value) ? value : value.replace(/^[ \t]+|[ \t]+$/g, "");
  if (!target.definition || (typeof value !== "boolean" && typeof value !== "number")) return String(value);
  if (typeof value === "boolean") {
    const oldWord = entriesOf(target).at(-1)?.statement.value;
    if (oldWord && booleanWord(oldWord) !== undefined) return spellBooleanLike(value, oldWord);
  }
  return formatValue(value, target.definition);
}
