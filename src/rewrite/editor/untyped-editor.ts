import { findDirective } from "../../config/catalog/directives/definitions.js";
import { nearestDirective } from "../../config/catalog/directives/describe.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import type { Scalar } from "../../config/values/plain.js";
import type { RequireInput } from "../../config/values/value-types.js";
import { administrationScopes } from "../../edit/administer.js";
import { quoteIfOneName, splitNameNotes, writeRequirement } from "../../edit/arguments.js";
import { missingPolicyNote } from "../../edit/blocks/copy-block.js";
import {
  type CheckedEdit,
  createBlockEdit,
  directiveEdit,
  type EditOptions,
  removeBlockEdit,
  requireDefinition,
  type ScopedOptions,
} from "../../edit/checked-edit.js";
import type { DraftCheck, Verb } from "../../edit/directive-step.js";
import { type Draft, unconditionalNotes } from "../../edit/draft.js";
import { type SpeltValues, spellScope, spellValues, withReadableErrors } from "../../edit/file-spelling.js";
import { lookUp, type Setting } from "../../edit/lookup.js";
import { isAdministerTask, resolveScope, resolveTask, type Scope, sectionsOf } from "../../edit/scope.js";
import { isAscii } from "../../edit/spelling.js";
import { CupsconfError } from "../../util/error.js";
import { quote } from "../../util/escape.js";
import { type Encoding, readable, withReadableStrings } from "../../util/source.js";
import { didYouMean } from "../../util/typos.js";
import { NO_WIDENING, refuseWidening, type Widening, wideningOf } from "../verify.js";
import { isAccessEdit } from "./edit-goals.js";
import { describeNote, EditNotes, type EditorNote, textNote } from "./edit-notes.js";
import { EditSession } from "./long-run/edit-session.js";
import type { EditOutcome, EditSubject } from "./long-run/split-file.js";
import type { Switches } from "./switches/switches.js";

export type Input = Scalar | RequireInput | readonly (Scalar | RequireInput)[];

/** A check that failed after one edit of a group, and that a later edit may yet satisfy. */
interface PostponedCheck {
  label: string;
  check: DraftCheck;
}

/** Puts the label, such as "line 3", before the message of any error of ours that `work` throws. */
function withErrorLabel(label: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw label && error instanceof CupsconfError
      ? new CupsconfError(error.code, `${label}: ${error.message}`, error)
      : error;
  }
}

/** Gives no notes if the access matrix is too large to compute. The note on widening reports that. */
function unlessTooComplex(work: () => EditorNote[]): EditorNote[] {
  try {
    return work();
  } catch (error) {
    if (error instanceof CupsconfError && error.code === "limit-exceeded") return [];
    throw error;
  }
}

/** The editor without its types, for callers whose names and values come from a user. An edit that throws changes nothing. */
export class UntypedEditor {
  private readonly session: EditSession;
  private readonly original: Draft;
  private readonly editNotes = new EditNotes();
  private readonly noteTexts: string[] = [];
  /** True once any edit has been forced. */
  forced = false;
  /** Set inside `together`, where only the result of the last edit has to pass the checks. */
  private postponed: PostponedCheck[] | undefined;
  private label = "";
  private readonly widen: boolean | undefined;
  private cachedWidening: { draft: Draft; widening: Widening };

  /** The file's encoding, which only a merge can change. */
  private encoding: Encoding;

  /** `widen` holds for each edit that does not say otherwise. */
  constructor(draft: Draft, widen?: boolean) {
    this.widen = widen;
    this.session = new EditSession(draft, (result, check) => this.runCheck(result, check));
    this.original = draft;
    this.encoding = draft.decoded.encoding;
    this.cachedWidening = { draft, widening: NO_WIDENING };
  }

  get draft(): Draft {
    return this.session.draft;
  }

  get release(): Release {
    return this.original.model.release;
  }

  get changed(): boolean {
    return this.draft.decoded.text !== this.original.decoded.text;
  }

  /** The access that the edits together add. It is computed on demand, since that costs more than an edit. */
  get widening(): Widening {
    const { original, draft } = this;
    if (this.cachedWidening.draft !== draft) {
      const widening = this.changed ? wideningOf(original.model, draft.model) : NO_WIDENING;
      this.cachedWidening = { draft, widening: withReadableStrings(widening, this.encoding) };
    }
    return this.cachedWidening.widening;
  }

  /** The notes on all edits so far: their side effects, the access that they add, and what they leave unfinished. */
  report(): EditorNote[] {
    const { original, draft, editNotes } = this;
    const unfinished = unlessTooComplex(() => editNotes.unfinished(original, draft));
    return [...editNotes.sideEffects(original, draft), ...this.widening.notes.map(textNote), ...unfinished];
  }

  /** The report in words. Every call refills and returns the same array, which a caller may hold on to. */
  get notes(): readonly string[] {
    const notes = this.report();
    this.noteTexts.length = 0;
    for (const note of notes) this.noteTexts.push(readable(describeNote(note, this.draft.model), this.encoding));
    return this.noteTexts;
  }

  get(name: string, options: Scope = {}): Setting {
    const scope = resolveScope(this.draft.model, this.spelt(options));
    const definition = requireDefinition(this.draft.model, name, scope, "invalid-option");
    const setting = withReadableErrors(this.encoding, () => lookUp(this.draft, definition, scope));
    return withReadableStrings(setting, this.encoding);
  }

  set(name: string, value: Input, given: EditOptions = {}): void {
    this.inEachScope("set", name, given, (editor, options) => editor.setIn(name, value, options));
  }

  add(name: string, value: Input, given: EditOptions = {}): void {
    this.inEachScope("add", name, given, (editor, options) => editor.addIn(name, value, options));
  }

  unset(name: string, value: Input | undefined, given: EditOptions = {}): void {
    this.inEachScope("unset", name, given, (editor, options) => editor.unsetIn(name, value, options));
  }

  createBlock(given: EditOptions): void {
    const options = this.optionsOf(given);
    this.keepNotes(this.makeInSession(createBlockEdit(options), { scope: options }));
  }

  removeBlock(given: EditOptions): void {
    const options = this.optionsOf(given);
    const { limit, policy } = options;
    this.keepNotes(this.makeInSession(removeBlockEdit(options), { scope: options }));
    if (policy !== undefined && limit === undefined) this.editNotes.add([missingPolicyNote(policy)]);
  }

  /** A user's scope, with its block's name as the file spells it. */
  spelt<T extends Scope>(scope: T): T {
    const { location = "", policy = "" } = scope;
    return this.needsSpelling([location, policy]) ? spellScope(this.draft, scope) : scope;
  }

  /** Makes an edit that may touch any part of the file, such as a merge. */
  make(step: CheckedEdit, given: EditOptions = {}): void {
    this.together((group) => group.keepNotes(group.makeInSession(step)), this.optionsOf(given));
  }

  /** Makes several edits as one: all or none, and only their end result is checked. `switches` is what they are meant to set. */
  together(
    makeEdits: (editor: UntypedEditor) => void,
    { widen = this.widen, switches }: Pick<EditOptions, "widen"> & { switches?: Partial<Switches> } = {},
  ): void {
    const group = new UntypedEditor(this.draft);
    const postponed = this.postponed ?? [];
    group.postponed = postponed;
    group.label = this.label;
    makeEdits(group);
    const { draft } = group;
    // The latest check runs first: each sees the effect of all later edits, so the last to fail is the one to blame.
    const { encoding } = draft.decoded;
    for (const { label, check } of this.postponed ? [] : postponed.reverse())
      withErrorLabel(label, () => withReadableErrors(encoding, () => check(draft)));
    if (widen === false && group.changed) refuseWidening(group.widening);
    if (group.changed) {
      this.session.make(() => ({ draft, notes: [] }));
      this.encoding = encoding;
    }
    this.editNotes.addGroup(group.editNotes, group.changed, switches);
    this.forced ||= group.forced;
  }

  /** Makes an edit whose errors start with the label, including those of its postponed checks. */
  withLabel(label: string, makeEdit: () => void): void {
    this.label = label;
    withErrorLabel(label, makeEdit);
  }

  /** Makes the edit of a directive in its block. For the task "administer", makes it in several, all or none. */
  private inEachScope(
    verb: Verb,
    written: string,
    given: EditOptions,
    makeEdit: (editor: UntypedEditor, options: ScopedOptions) => void,
  ): void {
    if (!isAdministerTask(given)) {
      withReadableErrors(this.encoding, () => makeEdit(this, this.optionsOf(given)));
      return;
    }
    const { draft } = this;
    const name = findDirective(written, this.release)?.name ?? written;
    const { task: _, widen, ...options } = this.spelt(given);
    const isMissing = ({ location }: Scope): boolean =>
      location !== undefined && sectionsOf(draft, { location }).length === 0;
    const scopes = administrationScopes(draft.model, name, options).filter(
      (one) => verb !== "unset" || !isMissing(one),
    );
    const makeAll = (group: UntypedEditor): void => {
      group.forced = options.force === true;
      for (const scope of scopes) makeEdit(group, { ...options, ...scope, includesFollowers: true });
    };
    withReadableErrors(this.encoding, () => this.together(makeAll, { widen }));
  }

  private setIn(name: string, value: Input, options: ScopedOptions): void {
    if (Array.isArray(value) && value.length === 0) {
      // Setting an empty list removes the directive.
      const directive = { verb: "unset", name, values: undefined } as const;
      const outcome = this.session.make(directiveEdit("set", name, [], options), { scope: options, directive });
      this.keepNotes(outcome);
      if (outcome.changed) this.recordPurpose("unset", name, undefined, options);
      return;
    }
    const { values, notes } = this.valuesOf("set", name, value, options);
    this.keepNotes(this.change("set", name, values, options), notes);
    this.recordPurpose("set", name, values, options);
  }

  private addIn(name: string, value: Input, options: ScopedOptions): void {
    const { values, notes } = this.valuesOf("add", name, value, options);
    this.keepNotes(this.session.add({ name, values, options }), notes);
    this.recordPurpose("add", name, values, options);
  }

  private unsetIn(name: string, value: Input | undefined, options: ScopedOptions): void {
    const values = value === undefined ? undefined : this.valuesOf("unset", name, value, options).values;
    const outcome = this.change("unset", name, values, options);
    this.keepNotes(outcome);
    if (outcome.changed) this.recordPurpose("unset", name, values, options);
    const likelyName =
      outcome.changed || findDirective(name, this.release) ? undefined : nearestDirective(name, this.release);
    if (likelyName)
      this.editNotes.add([unconditionalNotes([`There is no ${quote(name)} line.${didYouMean(likelyName)}`])]);
  }

  private makeInSession(step: CheckedEdit, subject?: EditSubject): EditOutcome {
    return withReadableErrors(this.encoding, () => this.session.make(step, subject));
  }

  private needsSpelling(texts: readonly Scalar[]): boolean {
    return this.encoding === "latin1" && !isAscii(texts.join());
  }

  private runCheck(draft: Draft, check: DraftCheck): void {
    try {
      check(draft);
    } catch (error) {
      if (!this.postponed || !(error instanceof CupsconfError)) throw error;
      this.postponed.push({ label: this.label, check });
    }
  }

  private change(verb: Verb, name: string, values: readonly Scalar[] | undefined, scope: EditOptions): EditOutcome {
    return this.session.make(directiveEdit(verb, name, values, scope), {
      scope,
      directive: { verb, name, values },
    });
  }

  private keepNotes({ notes }: EditOutcome, valueNotes: readonly string[] = []): void {
    this.editNotes.add(notes);
    if (valueNotes.length > 0) this.editNotes.add([unconditionalNotes(valueNotes)]);
  }

  private optionsOf(given: EditOptions): EditOptions {
    this.forced ||= given.force === true;
    const options = { ...this.spelt(given), widen: given.widen ?? this.widen };
    return given.task === undefined ? options : resolveTask(this.draft.model, options);
  }

  /** Remembers an edit of access rules, so that the notes can say whether it reached its purpose. */
  private recordPurpose(
    verb: Verb,
    written: string,
    values: readonly Scalar[] | undefined,
    options: EditOptions,
  ): void {
    const name = findDirective(written, this.release)?.name ?? written;
    const { location, policy, limit } = options;
    const scope = { location, policy, limit };
    if (isAccessEdit(name, scope)) this.editNotes.addAccessEdit({ verb, name, values: values?.map(String), scope });
  }

  /** The values as the file is to have them. An array's element, or a name given as data, stays one name. */
  private valuesOf(verb: Verb, name: string, value: Input, scope: Scope): SpeltValues {
    const definition = findDirective(name, this.release);
    const isListOfNames = Array.isArray(value) && definition?.kind === "list";
    const values = [value].flat().map((item) => {
      if (typeof item === "object") return writeRequirement(item);
      return isListOfNames && typeof item === "string" ? quoteIfOneName(item, definition) : item;
    });
    const requireTexts =
      definition?.kind === "require" ? [value].flat().filter((item) => typeof item === "string") : [];
    const notes = requireTexts.flatMap(splitNameNotes);
    if (!this.needsSpelling(values)) return { values, notes };
    const spelt = spellValues(this.draft, verb, name, values, scope);
    return { values: spelt.values, notes: [...notes, ...spelt.notes] };
  }
}
