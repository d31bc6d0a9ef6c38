// Keeps a long series of edits fast. Parsing the whole file after each edit would take quadratic time, so an edit is made
// on an excerpt (see split-file.ts), and additions to one list are batched. An edit that is refused on the excerpt is
// tried again on the whole file, so that the user gets the real error.
//
// For example, of 1,000 calls of add("Allow", address, { location: "/" }), the first few are made one by one. The others
// are made as one edit, when the draft is next needed.

import { findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Scalar } from "../../../config/values/plain.js";
import { type CheckedEdit, directiveEdit, type EditChecks, type EditOptions } from "../../../edit/checked-edit.js";
import type { RunCheck } from "../../../edit/directive-step.js";
import { Draft } from "../../../edit/draft.js";
import { getOrInsert, unique } from "../../../util/collections.js";
import { tryOrUndefined } from "../../../util/error.js";
import { refuseIneffectiveRequire, refuseNewProblems } from "../../reading-problems.js";
import { refuseWidening, wideningOf } from "../../verify.js";
import { type EditOutcome, type EditSubject, SplitFile } from "./split-file.js";

interface ListAddition {
  name: string;
  values: Scalar[];
  options: EditOptions;
}

/** Batching starts after this many edits. */
const UNBATCHED_EDITS = 8;

/** Once one of these lists has accepted an item, whether it accepts another depends on that item alone. */
const BATCHED_LISTS = ["Allow", "Deny", "Require", "ServerAlias"];

const CHECK_NOW: EditChecks = {
  run: (draft, check) => check(draft),
  refuseProblems: refuseNewProblems,
  refuseIneffectiveRequire,
};

const MINIMAL_FILE = "Listen localhost:631\n<Location />\n  AuthType Basic\n</Location>\n";

function subjectOf({ name, values, options }: ListAddition): EditSubject {
  return { scope: options, directive: { verb: "add", name, values } };
}

/** A forced edit may break the file's structure, and a check for widening needs the whole file. */
function mayUseExcerpt({ force, widen }: EditOptions): boolean {
  return !force && widen !== false;
}

/** A file under a series of edits. */
export class EditSession {
  private readonly first: Draft;
  private readonly runCheck: RunCheck;
  private file: Draft | SplitFile;
  private editCount = 0;
  private minimalFile: Draft | undefined;
  /** The batch keys of the lists that have accepted an item since the last edit of another kind. */
  private readonly extendedLists = new Set<string>();
  private readonly batches = new Map<string, ListAddition>();

  constructor(draft: Draft, runCheck: RunCheck) {
    this.first = draft;
    this.file = draft;
    this.runCheck = runCheck;
  }

  /** The file with all edits so far. */
  get draft(): Draft {
    this.flushBatches();
    return this.whole();
  }

  /** Makes an edit. One with no `subject` is made on the whole file. */
  make(step: CheckedEdit, subject?: EditSubject): EditOutcome {
    this.flushBatches();
    this.extendedLists.clear();
    return this.makeNow(step, subject);
  }

  add(add: ListAddition): EditOutcome {
    const step = directiveEdit("add", add.name, add.values, add.options);
    const key = this.batchKey(add);
    if (key === undefined) return this.make(step, subjectOf(add));
    if (this.editCount > UNBATCHED_EDITS && this.extendedLists.has(key) && this.isValidAlone(add)) {
      const { values } = getOrInsert(this.batches, key, () => ({ ...add, options: { ...add.options }, values: [] }));
      for (const value of add.values) values.push(value);
      return { changed: true, notes: [] };
    }
    this.flushBatches();
    const outcome = this.makeNow(step, subjectOf(add));
    if (outcome.changed) this.extendedLists.add(key);
    return outcome;
  }

  private whole(): Draft {
    if (this.file instanceof SplitFile) this.file = this.file.join();
    return this.file;
  }

  private makeNow(step: CheckedEdit, subject: EditSubject | undefined): EditOutcome {
    this.editCount++;
    if (subject && mayUseExcerpt(subject.scope)) {
      const split = this.file instanceof SplitFile ? this.file : SplitFile.of(this.file);
      const outcome = tryOrUndefined(() => split?.edit(subject, (excerpt) => step(excerpt, CHECK_NOW)));
      this.file = split ?? this.file;
      if (outcome) return outcome;
    }
    const before = this.whole();
    const { draft, notes } = step(before, { ...CHECK_NOW, run: this.runCheck });
    if (subject?.scope.widen === false && draft !== before) refuseWidening(wideningOf(before.model, draft.model));
    this.file = draft;
    return { changed: draft !== before, notes };
  }

  private flushBatches(): void {
    for (const [key, add] of this.batches) {
      this.batches.delete(key);
      this.makeNow(directiveEdit("add", add.name, add.values, add.options), subjectOf(add));
    }
  }

  /** Identifies the list that an addition goes to. Undefined if the addition cannot be batched. */
  private batchKey({ name, values, options }: ListAddition): string | undefined {
    const definition = findDirective(name, this.first.model.release);
    if (!definition || !BATCHED_LISTS.includes(definition.name) || !mayUseExcerpt(options) || options.comment)
      return undefined;
    // Users and groups do not mix in one block.
    const types = definition.kind === "require" ? unique(values.map((value) => String(value).split(/\s/, 1)[0])) : [];
    return JSON.stringify([definition.name, types, options.location, options.policy, options.limit]);
  }

  /** Tries an addition on a minimal file, so that a bad value is refused now and not when its batch is made. */
  private isValidAlone({ name, values, options: { location, policy, limit } }: ListAddition): boolean {
    const { decoded, model } = this.first;
    this.minimalFile ??= new Draft(
      { ...decoded, text: MINIMAL_FILE },
      { cups: this.first.options.cups, kind: model.kind },
    );
    const { minimalFile } = this;
    const step = directiveEdit("add", name, values, (location ?? policy ?? limit) ? { location: "/" } : {});
    return tryOrUndefined(() => step(minimalFile, CHECK_NOW)) !== undefined;
  }
}
