import type { Definition } from "../../config/catalog/directives/definitions.js";
import type { Entry, Section } from "../../config/model/model.js";
import { booleanWord, NO_WORDS, YES_WORDS } from "../../config/values/boolean.js";
import { type Scalar, spell } from "../../config/values/plain.js";
import { asciiLower } from "../../util/words.js";
import type { Draft } from "../draft.js";
import { ownEntries } from "./placement.js";

/** A directive in one place: the top level, or all the blocks that cupsd merges into one. */
export interface DirectiveTarget {
  draft: Draft;
  sections: readonly Section[];
  name: string;
  /** Undefined for a name that no release has. */
  definition: Definition | undefined;
}

export function entriesOf({ draft, sections, name, definition }: DirectiveTarget): Entry[] {
  return ownEntries(draft, sections).filter(
    (entry) =>
      (definition && entry.definition?.setting === definition.setting) ||
      asciiLower(entry.statement.keyword) === asciiLower(name),
  );
}

export function isTls({ definition }: Pick<Entry | DirectiveTarget, "definition">): boolean {
  return definition?.name.startsWith("SSL") === true;
}

/** The lines that may already hold a value of the directive. Port is read just as Listen is. */
export function rivalsOf(target: DirectiveTarget): Entry[] {
  if (target.definition?.kind !== "listener") return entriesOf(target);
  const own = new Set(entriesOf(target));
  return ownEntries(target.draft, target.sections).filter(
    (entry) => own.has(entry) || (entry.definition?.kind === "listener" && isTls(entry) === isTls(target)),
  );
}

/** A switch follows the pair of words that its line already uses. */
export function spellFor(target: DirectiveTarget, value: Scalar): string {
  if (typeof value === "string")
    return value.trim() === value || /[\r\n]/.test(value) ? value : value.replace(/^[ \t]+|[ \t]+$/g, "");
  if (!target.definition || (typeof value !== "boolean" && typeof value !== "number")) return String(value);
  const old = typeof value === "boolean" ? entriesOf(target).at(-1)?.statement.value : undefined;
  if (!old || booleanWord(old) === undefined) return spell(value, target.definition);
  const pair = (booleanWord(old) ? YES_WORDS : NO_WORDS).findIndex((word) => word.toLowerCase() === old.toLowerCase());
  const word = (value ? YES_WORDS : NO_WORDS)[pair] as string;
  return old === old.toLowerCase() ? word.toLowerCase() : word;
}
