import { nearestDirective, whyUnavailable } from "../../catalog/advice.js";
import { PLACE_NAMES } from "../../catalog/blocks.js";
import { type Definition, findDirective, isReadAt } from "../../catalog/directives.js";
import { isRead } from "../../model/model.js";
import type { TextEdit } from "../../text/edit.js";
import { CupsconfError } from "../../text/error.js";
import { didYouMean, listOf, quote } from "../../text/words.js";
import { booleanWord, NO_WORDS, YES_WORDS } from "../../values/boolean.js";
import { type Scalar, spell } from "../../values/plain.js";
import type { Draft } from "../draft.js";
import { refuseNewProblems } from "../reading-problems.js";
import { planAdd, planSet, planUnset } from "./directive-edits.js";
import { lookUp, type Setting } from "./lookup.js";
import { checkScope, findLimit, outerSections, placeOf, type Scope, sectionsOf, splitScope } from "./scope.js";
import { type Created, ensureScope, removeScope } from "./scope-edits.js";
import { entriesOf, type Target } from "./target.js";
import { writeValue } from "./write-value.js";

export interface EditOptions extends Scope {
  /** Make the edit although cupsd would refuse or misread it. A value can still never become another line. */
  force?: boolean;
}

export type Input = Scalar | readonly Scalar[];

/** A switch follows the pair of words that its line already uses. */
export function spellFor(target: Target, value: Scalar): string {
  if (typeof value === "string")
    return value.trim() === value || /[\r\n]/.test(value) ? value : value.replace(/^[ \t]+|[ \t]+$/g, "");
  if (!target.definition || (typeof value !== "boolean" && typeof value !== "number")) return String(value);
  const old = typeof value === "boolean" ? entriesOf(target).at(-1)?.statement.value : undefined;
  if (!old || booleanWord(old) === undefined) return spell(value, target.definition);
  const pair = (booleanWord(old) ? YES_WORDS : NO_WORDS).findIndex((word) => word.toLowerCase() === old.toLowerCase());
  const word = (value ? YES_WORDS : NO_WORDS)[pair] as string;
  return old === old.toLowerCase() ? word.toLowerCase() : word;
}

/** The editor without its types, for callers whose names and values come from a user. An edit that throws changes nothing. */
export class UntypedEditor {
  draft: Draft;
  readonly notes: string[] = [];

  constructor(draft: Draft) {
    this.draft = draft;
  }

  get(name: string, options: Scope = {}): Setting {
    const scope = checkScope(this.draft.model, options);
    return lookUp(this.draft, this.definitionAt(name, scope, "invalid-option"), scope);
  }

  set(name: string, value: Input, options: EditOptions = {}): void {
    if (Array.isArray(value) && value.length === 0) this.unset(name, undefined, options);
    else this.change(name, value, options, planSet);
  }

  add(name: string, value: Input, options: EditOptions = {}): void {
    this.change(name, value, options, planAdd);
  }

  unset(name: string, value: Input | undefined, options: EditOptions = {}): void {
    const before = this.draft;
    this.change(
      name,
      value,
      options,
      (target, texts) => planUnset(target, value === undefined ? undefined : texts),
      false,
    );
    const near =
      this.draft === before && !findDirective(name, before.model.release)
        ? nearestDirective(name, before.model.release)
        : undefined;
    if (near) this.notes.push(`There is no ${quote(name)} line.${didYouMean(near)}`);
  }

  createBlock(options: EditOptions): void {
    this.inEachScope(options, [], ensureScope);
  }

  removeBlock(options: EditOptions): void {
    this.inEachScope(options, [], (draft, scope) => ({ draft: removeScope(draft, scope), notes: [] }));
  }

  private definitionAt(name: string, scope: Scope, code: "refused" | "invalid-option"): Definition {
    const { release, kind } = this.draft.model;
    const definition = findDirective(name, release);
    if (definition && isReadAt(definition, kind, placeOf(scope))) return definition;
    if (!definition)
      throw new CupsconfError(
        code,
        `${quote(name)} is not a CUPS directive.${didYouMean(nearestDirective(name, release))}`,
      );
    if (!definition.available) throw new CupsconfError(code, whyUnavailable(definition, release));
    const home =
      definition.file === kind
        ? listOf(
            definition.places.map((place) => PLACE_NAMES[place]),
            "or",
          )
        : `in ${definition.file}`;
    throw new CupsconfError(code, `${definition.name} belongs ${home}.`);
  }

  private change(
    name: string,
    value: Input | undefined,
    options: EditOptions,
    plan: (target: Target, texts: string[]) => TextEdit[],
    writes = true,
  ): void {
    const { model } = this.draft;
    if (writes && !/^[A-Za-z_][\w-]{0,63}$/.test(name))
      throw new CupsconfError("refused", `${quote(name)} cannot be the name of a directive.`);
    if (writes && (value === undefined || value === null))
      throw new CupsconfError("invalid-option", `${name} needs a value.`);
    const definition =
      writes && !options.force
        ? this.definitionAt(name, checkScope(model, options), "refused")
        : findDirective(name, model.release);
    this.inEachScope(
      options,
      definition?.name === "Require" && writes ? ["ineffective-require"] : [],
      (start, scope) => {
        const exists = outerSections(start, scope).length > 0;
        if (!writes && !exists) return { draft: start, notes: [] };
        const { draft: base, notes } = ensureScope(start, scope);
        const target: Target = {
          draft: base,
          sections: sectionsOf(base, scope),
          name: definition?.name ?? name,
          definition,
        };
        const texts = [value ?? []].flat().map((item) => spellFor(target, item));
        if (writes) for (const text of texts) writeValue(text, model.release);
        const draft = base.with(plan(target, texts));
        // An operation leaves a shared Limit only for an edit that changes something.
        if (draft === base && exists && (!writes || (scope.limit !== undefined && findLimit(start, scope))))
          return { draft: start, notes: [] };
        if (writes && !options.force)
          this.checkEffect({ ...target, draft, sections: sectionsOf(draft, scope) }, texts, plan);
        return { draft, notes };
      },
    );
  }

  private checkEffect(target: Target, texts: string[], plan: (target: Target, texts: string[]) => TextEdit[]): void {
    const { draft, definition, name, sections } = target;
    if (sections.length === 0 || plan(target, texts).length > 0) {
      throw new CupsconfError(
        "broken-blocks",
        `cupsd would not read the new ${name} line there, because the blocks around it are broken. cupsconf lint says how.`,
      );
    }
    const last = sections
      .flatMap(({ entries }) => entries)
      .filter(isRead)
      .findLast((entry) => entry.definition.setting === definition?.setting);
    const file = definition?.repeats ? null : last?.statement.document.includedAs;
    if (file && last?.statement.document !== draft.document)
      throw new CupsconfError(
        "refused",
        `Refused: the included file ${quote(file)} sets ${name} later, and wins. Edit that file.`,
      );
  }

  private inEachScope(options: EditOptions, extraRules: string[], step: (draft: Draft, scope: Scope) => Created): void {
    let current = this.draft;
    const notes: string[] = [];
    for (const scope of splitScope(current, checkScope(current.model, options))) {
      const result = step(current, scope);
      if (!options.force && result.draft !== current) refuseNewProblems(current, result.draft, extraRules);
      current = result.draft;
      notes.push(...result.notes);
    }
    this.draft = current;
    this.notes.push(...notes);
  }
}
