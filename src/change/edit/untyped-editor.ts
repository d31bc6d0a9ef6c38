import { nearestDirective } from "../../catalog/advice.js";
import { findDirective } from "../../catalog/directives.js";
import type { Release } from "../../catalog/releases.js";
import { unique } from "../../text/collections.js";
import { CupsconfError } from "../../text/error.js";
import { didYouMean, quote } from "../../text/words.js";
import type { Scalar } from "../../values/plain.js";
import type { Draft } from "../draft.js";
import { refuseWidening, type Widening, wideningOf } from "../gate.js";
import { changingDirective, creatingBlock, definitionAt, type EditOptions, removingBlock } from "./checked-edit.js";
import type { Made } from "./cut-file.js";
import type { DraftCheck } from "./directive-step.js";
import { lookUp, type Setting } from "./lookup.js";
import { Run } from "./run.js";
import { checkScope, type Scope } from "./scope.js";
import { asArgument } from "./words.js";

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
  private readonly run: Run;
  private readonly original: Draft;
  private readonly allNotes: string[] = [];
  /** Set while several edits are judged by their end. */
  private postponed: Postponed[] | undefined;
  private step = "";
  private judged: { draft: Draft; widening: Widening };

  constructor(draft: Draft) {
    this.run = new Run(draft, (result, check) => this.hold(result, check));
    this.original = draft;
    this.judged = { draft, widening: { widens: false, notes: [] } };
  }

  get draft(): Draft {
    return this.run.draft;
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
    return lookUp(this.draft, definitionAt(this.draft.model, name, scope, "invalid-option"), scope);
  }

  set(name: string, value: Input, options: EditOptions = {}): void {
    if (Array.isArray(value) && value.length === 0) this.unset(name, undefined, options);
    else this.keep(this.run.make(changingDirective("set", name, this.valuesOf(name, value), options), options));
  }

  add(name: string, value: Input, options: EditOptions = {}): void {
    this.keep(this.run.add({ name, values: this.valuesOf(name, value), options }));
  }

  unset(name: string, value: Input | undefined, options: EditOptions = {}): void {
    const values = value === undefined ? undefined : this.valuesOf(name, value);
    const made = this.run.make(changingDirective("unset", name, values, options), options);
    this.keep(made);
    const near = made.changed || findDirective(name, this.release) ? undefined : nearestDirective(name, this.release);
    if (near) this.allNotes.push(`There is no ${quote(name)} line.${didYouMean(near)}`);
  }

  createBlock(options: EditOptions): void {
    this.keep(this.run.make(creatingBlock(options), options));
  }

  removeBlock(options: EditOptions): void {
    this.keep(this.run.make(removingBlock(options)));
  }

  /** Makes several edits as one: all or none, and judged by where they end. `makeEdits` may return notes. */
  together(makeEdits: (editor: UntypedEditor) => string[], { widen }: Pick<EditOptions, "widen"> = {}): void {
    const inner = new UntypedEditor(this.draft);
    const postponed = this.postponed ?? [];
    [inner.postponed, inner.step] = [postponed, this.step];
    const notes = makeEdits(inner);
    const { draft } = inner;
    // The last step to fail is the one to blame, since each check sees all that follows it.
    if (!this.postponed) for (const { step, check } of postponed.reverse()) inStep(step, () => check(draft));
    if (widen === false && inner.changed) refuseWidening(inner.widening);
    if (inner.changed) this.run.make(() => ({ draft, notes: [] }));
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

  private keep({ notes }: Made): void {
    this.allNotes.push(...notes);
  }

  /** Each element of an array is one name, also with a space in it. */
  private valuesOf(name: string, value: Input): Scalar[] {
    const definition = findDirective(name, this.release);
    const isName = (item: Scalar): item is string =>
      Array.isArray(value) && typeof item === "string" && definition?.kind === "list";
    return [value].flat().map((item) => (isName(item) ? asArgument(item, definition) : item));
  }
}
