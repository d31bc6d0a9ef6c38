import { findDirective } from "../../config/catalog/directives/definitions.js";
import { nearestDirective } from "../../config/catalog/directives/describe.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import type { Scalar } from "../../config/values/plain.js";
import { asArgument } from "../../edit/arguments.js";
import { queuesLeftWith } from "../../edit/blocks/copy-block.js";
import {
  type CheckedEdit,
  changingDirective,
  creatingBlock,
  definitionAt,
  type EditOptions,
  removingBlock,
} from "../../edit/checked-edit.js";
import { always, type Draft } from "../../edit/draft.js";
import type { DraftCheck, Verb } from "../../edit/lines/directive-step.js";
import { lookUp, type Setting } from "../../edit/lookup.js";
import { checkScope, type Scope, withoutTask } from "../../edit/scope.js";
import { CupsconfError } from "../../util/error.js";
import { didYouMean, quote } from "../../util/words.js";
import { NO_WIDENING, refuseWidening, type Widening, wideningOf } from "../verify.js";
import { isAboutAccess } from "./edit-goals.js";
import { EditSession } from "./long-run/edit-session.js";
import type { Made } from "./long-run/split-file.js";
import { EditNotes } from "./edit-notes.js";
import type { Switches } from "./switches/switches.js";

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
    throw step && error instanceof CupsconfError
      ? new CupsconfError(error.code, `${step}: ${error.message}`, error)
      : error;
  }
}

/** The note on widening says so where a file is too complex to survey. */
function unlessTooComplex(work: () => string[]): string[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof CupsconfError && error.code === "limit-exceeded") return [];
    throw error;
  }
}

/** The editor without its types, for callers whose names and values come from a user. An edit that throws changes nothing. */
export class UntypedEditor {
  private readonly run: EditSession;
  private readonly original: Draft;
  private readonly remarks = new EditNotes();
  private readonly worded: string[] = [];
  /** Whether any edit was forced. */
  forced = false;
  /** Set while several edits are judged by their end. */
  private postponed: Postponed[] | undefined;
  private step = "";
  private readonly widen: boolean | undefined;
  private judged: { draft: Draft; widening: Widening };

  /** `widen` holds for each edit that does not say otherwise. */
  constructor(draft: Draft, widen?: boolean) {
    this.widen = widen;
    this.run = new EditSession(draft, (result, check) => this.runCheck(result, check));
    this.original = draft;
    this.judged = { draft, widening: NO_WIDENING };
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
    const { original, draft } = this;
    if (this.judged.draft !== draft)
      this.judged = { draft, widening: this.changed ? wideningOf(original.model, draft.model) : NO_WIDENING };
    return this.judged.widening;
  }

  /** Always the same array. */
  get notes(): readonly string[] {
    const { original, draft, remarks, worded } = this;
    const unfinished = unlessTooComplex(() => remarks.unfinished(original, draft));
    worded.length = 0;
    for (const note of [...remarks.sideEffects(original, draft), ...this.widening.notes, ...unfinished])
      worded.push(note);
    return worded;
  }

  get(name: string, options: Scope = {}): Setting {
    const scope = checkScope(this.draft.model, options);
    return lookUp(this.draft, definitionAt(this.draft.model, name, scope, "invalid-option"), scope);
  }

  set(name: string, value: Input, given: EditOptions = {}): void {
    if (Array.isArray(value) && value.length === 0) {
      const options = this.optionsOf(given);
      const directive = { verb: "unset", name, values: undefined } as const;
      const made = this.run.make(changingDirective("set", name, [], options), { scope: options, directive });
      this.keep(made);
      if (made.changed) this.record("unset", name, undefined, options);
      return;
    }
    const [options, values] = [this.optionsOf(given), this.valuesOf(name, value)];
    this.keep(this.change("set", name, values, options));
    this.record("set", name, values, options);
  }

  add(name: string, value: Input, given: EditOptions = {}): void {
    const [options, values] = [this.optionsOf(given), this.valuesOf(name, value)];
    this.keep(this.run.add({ name, values, options }));
    this.record("add", name, values, options);
  }

  unset(name: string, value: Input | undefined, given: EditOptions = {}): void {
    const options = this.optionsOf(given);
    const values = value === undefined ? undefined : this.valuesOf(name, value);
    const made = this.change("unset", name, values, options);
    this.keep(made);
    if (made.changed) this.record("unset", name, values, options);
    const near = made.changed || findDirective(name, this.release) ? undefined : nearestDirective(name, this.release);
    if (near) this.remarks.note([always([`There is no ${quote(name)} line.${didYouMean(near)}`])]);
  }

  createBlock(given: EditOptions): void {
    const options = this.optionsOf(given);
    this.keep(this.run.make(creatingBlock(options), { scope: options }));
  }

  removeBlock(given: EditOptions): void {
    const options = this.optionsOf(given);
    const { limit, policy } = options;
    this.keep(this.run.make(removingBlock(options), { scope: options }));
    if (policy !== undefined && limit === undefined) this.remarks.note([queuesLeftWith(policy)]);
  }

  /** An edit that may reach any part of the file. */
  make(step: CheckedEdit, given: EditOptions = {}): void {
    this.together((inner) => inner.keep(inner.run.make(step)), this.optionsOf(given));
  }

  /** Makes several edits as one: all or none, and judged by where they end. `switches` is what they are to set. */
  together(
    makeEdits: (editor: UntypedEditor) => void,
    { widen = this.widen, switches }: Pick<EditOptions, "widen"> & { switches?: Partial<Switches> } = {},
  ): void {
    const inner = new UntypedEditor(this.draft);
    const postponed = this.postponed ?? [];
    [inner.postponed, inner.step] = [postponed, this.step];
    makeEdits(inner);
    const { draft } = inner;
    // The last step to fail is the one to blame, since each check sees all that follows it.
    if (!this.postponed) for (const { step, check } of postponed.reverse()) inStep(step, () => check(draft));
    if (widen === false && inner.changed) refuseWidening(inner.widening);
    if (inner.changed) this.run.make(() => ({ draft, notes: [] }));
    this.remarks.absorb(inner.remarks, inner.changed, switches);
    this.forced ||= inner.forced;
  }

  /** Has the errors of an edit name it, also those that come out only at the end. */
  named(step: string, makeEdit: () => void): void {
    this.step = step;
    inStep(step, makeEdit);
  }

  private runCheck(draft: Draft, check: DraftCheck): void {
    try {
      check(draft);
    } catch (error) {
      if (!this.postponed || !(error instanceof CupsconfError)) throw error;
      this.postponed.push({ step: this.step, check });
    }
  }

  private change(verb: Verb, name: string, values: readonly Scalar[] | undefined, scope: EditOptions): Made {
    return this.run.make(changingDirective(verb, name, values, scope), { scope, directive: { verb, name, values } });
  }

  private keep({ notes }: Made): void {
    this.remarks.note(notes);
  }

  private optionsOf(given: EditOptions): EditOptions {
    this.forced ||= given.force === true;
    const options = { ...given, widen: given.widen ?? this.widen };
    return given.task === undefined ? options : withoutTask(this.draft.model, options);
  }

  private record(verb: Verb, written: string, values: readonly Scalar[] | undefined, options: EditOptions): void {
    const name = findDirective(written, this.release)?.name ?? written;
    const { location, policy, limit } = options;
    const scope = { location, policy, limit };
    if (isAboutAccess(name, scope)) this.remarks.record({ verb, name, values: values?.map(String), scope });
  }

  /** Each element of an array is one name, also with a space in it. */
  private valuesOf(name: string, value: Input): Scalar[] {
    const definition = findDirective(name, this.release);
    const isName = (item: Scalar): item is string =>
      Array.isArray(value) && typeof item === "string" && definition?.kind === "list";
    return [value].flat().map((item) => (isName(item) ? asArgument(item, definition) : item));
  }
}
