import { nearestDirective, whyUnavailable } from "../../catalog/advice.js";
import { PLACE_NAMES } from "../../catalog/blocks.js";
import { type Definition, findDirective, isReadAt } from "../../catalog/directives.js";
import type { Release } from "../../catalog/releases.js";
import { unique } from "../../text/collections.js";
import { CupsconfError } from "../../text/error.js";
import { didYouMean, listOf, quote } from "../../text/words.js";
import type { Scalar } from "../../values/plain.js";
import type { Draft, Outcome } from "../draft.js";
import { refuseWidening, type Widening, wideningOf } from "../gate.js";
import { refuseNewProblems } from "../reading-problems.js";
import { type DirectiveEdit, type DraftCheck, editDirective, type Verb } from "./directive-step.js";
import { lookUp, type Setting } from "./lookup.js";
import { makeOneChange } from "./one-change.js";
import { checkScope, placeOf, type Scope, splitScope } from "./scope.js";
import { ensureScope, removeScope } from "./scope-edits.js";
import { asArgument } from "./words.js";

export interface EditOptions extends Scope {
  /** Make the edit although cupsd would refuse or misread it. A value can still never become another line. */
  force?: boolean;
  /** With false, refuse the edit if it lets more through. */
  widen?: boolean;
}

export type Input = Scalar | readonly Scalar[];

/** A check that a step failed, and that a later step may yet satisfy. */
interface Postponed {
  step: string;
  check: DraftCheck;
}

function inStep(step: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw step && error instanceof CupsconfError ? new CupsconfError(error.code, `${step}: ${error.message}`) : error;
  }
}

/** The editor without its types, for callers whose names and values come from a user. An edit that throws changes nothing. */
export class UntypedEditor {
  draft: Draft;
  private readonly original: Draft;
  private readonly allNotes: string[] = [];
  /** Set while several edits are judged by their end. */
  private postponed: Postponed[] | undefined;
  private step = "";
  private judged: { draft: Draft; widening: Widening };

  constructor(draft: Draft) {
    this.draft = draft;
    this.original = draft;
    this.judged = { draft, widening: { widens: false, notes: [] } };
  }

  get release(): Release {
    return this.original.model.release;
  }

  get changed(): boolean {
    return this.draft.decoded.text !== this.original.decoded.text;
  }

  /** What the edits together let through. It is worked out when asked for, since that costs more than an edit. */
  get widening(): Widening {
    if (this.judged.draft === this.draft) return this.judged.widening;
    const outdated = new Set(this.judged.widening.notes);
    const widening = wideningOf(this.original.model, this.draft.model);
    const kept = this.allNotes.splice(0).filter((note) => !outdated.has(note));
    for (const note of [...kept, ...widening.notes]) this.allNotes.push(note);
    this.judged = { draft: this.draft, widening };
    return widening;
  }

  /** Always the same array. */
  get notes(): readonly string[] {
    void this.widening;
    return this.allNotes;
  }

  get(name: string, options: Scope = {}): Setting {
    const scope = checkScope(this.draft.model, options);
    return lookUp(this.draft, this.definitionAt(name, scope, "invalid-option"), scope);
  }

  set(name: string, value: Input, options: EditOptions = {}): void {
    if (Array.isArray(value) && value.length === 0) this.unset(name, undefined, options);
    else this.write("set", name, value, options);
  }

  add(name: string, value: Input, options: EditOptions = {}): void {
    this.write("add", name, value, options);
  }

  unset(name: string, value: Input | undefined, options: EditOptions = {}): void {
    const before = this.draft;
    const { release } = before.model;
    const definition = findDirective(name, release);
    this.change("unset", name, definition, value, options);
    const near = this.draft === before && !definition ? nearestDirective(name, release) : undefined;
    if (near) this.allNotes.push(`There is no ${quote(name)} line.${didYouMean(near)}`);
  }

  createBlock(options: EditOptions): void {
    this.inScope(options, {}, ensureScope);
  }

  removeBlock(options: EditOptions): void {
    this.inScope(options, { removes: true }, (draft, scope) => ({ draft: removeScope(draft, scope), notes: [] }));
  }

  /** Makes several edits as one: all or none, and judged by where they end. `makeEdits` may return notes. */
  together(makeEdits: (editor: UntypedEditor) => string[], { widen }: Pick<EditOptions, "widen"> = {}): void {
    const inner = new UntypedEditor(this.draft);
    const postponed = this.postponed ?? [];
    [inner.postponed, inner.step] = [postponed, this.step];
    const notes = makeEdits(inner);
    // The last step to fail is the one to blame, since each check sees all that follows it.
    if (!this.postponed) for (const { step, check } of postponed.reverse()) inStep(step, () => check(inner.draft));
    if (widen === false && inner.changed) refuseWidening(inner.widening);
    if (inner.changed) this.draft = inner.draft;
    this.allNotes.push(...unique([...inner.allNotes, ...notes]));
  }

  /** Has the errors of an edit name it, also those that come out only at the end. */
  named(step: string, makeEdit: () => void): void {
    this.step = step;
    inStep(step, makeEdit);
  }

  private hold(draft: Draft, check: DraftCheck): void {
    try {
      check(draft);
    } catch (error) {
      if (!this.postponed || !(error instanceof CupsconfError)) throw error;
      this.postponed.push({ step: this.step, check });
    }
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

  private write(verb: Verb, name: string, value: Input, options: EditOptions): void {
    const { model } = this.draft;
    if (!/^[A-Za-z_][\w-]{0,63}$/.test(name))
      throw new CupsconfError("refused", `${quote(name)} cannot be the name of a directive.`);

    const definition = options.force
      ? findDirective(name, model.release)
      : this.definitionAt(name, checkScope(model, options), "refused");
    this.change(verb, name, definition, value, options);
  }

  private change(
    verb: Verb,
    name: string,
    definition: Definition | undefined,
    value: Input | undefined,
    options: EditOptions,
  ): void {
    const asName = (item: Scalar): Scalar =>
      typeof item === "string" && definition?.kind === "list" ? asArgument(item, definition) : item;
    const single = value === undefined ? undefined : [value].flat();
    const values = Array.isArray(value) ? value.map(asName) : single;
    const edit: DirectiveEdit = {
      verb,
      name: definition?.name ?? name,
      definition,
      values,
      force: options.force === true,
      hold: (draft, check) => this.hold(draft, check),
    };
    const extraRules = definition?.name === "Require" && verb !== "unset" ? ["ineffective-require"] : [];
    this.inScope(options, { setting: definition?.setting ?? name, extraRules }, (draft, scope) =>
      editDirective(draft, scope, edit),
    );
  }

  private inScope(
    options: EditOptions,
    { extraRules, ...purpose }: { setting?: string; removes?: boolean; extraRules?: string[] },
    step: (draft: Draft, scope: Scope) => Outcome,
  ): void {
    const force = options.force === true;
    const whole = checkScope(this.draft.model, options);
    const { draft, notes } = makeOneChange(this.draft, whole, { ...purpose, force }, (start) => {
      const outcome: Outcome = { draft: start, notes: [] };
      for (const scope of splitScope(start, whole)) {
        const next = step(outcome.draft, scope);
        const before = outcome.draft;
        if (!force && next.draft !== before) this.hold(next.draft, (end) => refuseNewProblems(before, end, extraRules));
        outcome.draft = next.draft;
        outcome.notes.push(...next.notes);
      }
      return outcome;
    });
    if (options.widen === false && draft !== this.draft) refuseWidening(wideningOf(this.draft.model, draft.model));
    this.draft = draft;
    this.allNotes.push(...notes);
  }
}
