import { findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Scalar } from "../../../config/values/plain.js";
import { type CheckedEdit, changingDirective, type EditOptions, type StepChecks } from "../../../edit/checked-edit.js";
import { Draft } from "../../../edit/draft.js";
import type { RunCheck } from "../../../edit/lines/directive-step.js";
import { getOrInsert, unique } from "../../../util/collections.js";
import { unlessRefused } from "../../../util/error.js";
import { refuseNewProblems } from "../../reading-problems.js";
import { refuseWidening, wideningOf } from "../../verify.js";
import { type Made, SplitFile, type Subject } from "./split-file.js";

interface Add {
  name: string;
  values: Scalar[];
  options: EditOptions;
}

/** Up to this many edits, each item is added at once. */
const SHORT_RUN = 8;

/** Once one of these lists has taken an item, whether it takes another hangs on that item alone. */
const PLAIN_LISTS = ["Allow", "Deny", "Require", "ServerAlias"];

const CHECK_NOW: StepChecks = { run: (draft, check) => check(draft), refuseProblems: refuseNewProblems };

const BLANK_FILE = "Listen localhost:631\n<Location />\n  AuthType Basic\n</Location>\n";

function subjectOf({ name, values, options }: Add): Subject {
  return { scope: options, directive: { verb: "add", name, values } };
}

function isPlain({ force, widen }: EditOptions): boolean {
  return !force && widen !== false;
}

/**
 * A file under a run of edits. Reading it whole for each would make a long run quadratic, so a step is made on an
 * excerpt, and items for one list wait to be added together. What is refused so is tried on the whole.
 */
export class EditSession {
  private readonly first: Draft;
  private readonly runCheck: RunCheck;
  private file: Draft | SplitFile;
  private steps = 0;
  private blank: Draft | undefined;
  /** The lists that have taken an item since the last edit of another kind. */
  private readonly taking = new Set<string>();
  private readonly waiting = new Map<string, Add>();

  constructor(draft: Draft, runCheck: RunCheck) {
    this.first = draft;
    this.file = draft;
    this.runCheck = runCheck;
  }

  /** The file with all edits so far. */
  get draft(): Draft {
    this.addWaiting();
    return this.whole();
  }

  /** A step with no `subject` may be about anything. */
  make(step: CheckedEdit, subject?: Subject): Made {
    this.addWaiting();
    this.taking.clear();
    return this.makeNow(step, subject);
  }

  add(add: Add): Made {
    const step = changingDirective("add", add.name, add.values, add.options);
    const list = this.listOf(add);
    if (list === undefined) return this.make(step, subjectOf(add));
    if (this.steps > SHORT_RUN && this.taking.has(list) && this.passesAlone(add)) {
      const { values } = getOrInsert(this.waiting, list, () => ({ ...add, options: { ...add.options }, values: [] }));
      for (const value of add.values) values.push(value);
      return { changed: true, notes: [] };
    }
    this.addWaiting();
    const made = this.makeNow(step, subjectOf(add));
    if (made.changed) this.taking.add(list);
    return made;
  }

  private whole(): Draft {
    if (this.file instanceof SplitFile) this.file = this.file.join();
    return this.file;
  }

  private makeNow(step: CheckedEdit, subject: Subject | undefined): Made {
    this.steps++;
    if (subject && isPlain(subject.scope)) {
      const cut = this.file instanceof SplitFile ? this.file : SplitFile.of(this.file);
      const made = unlessRefused(() => cut?.edit(subject, (excerpt) => step(excerpt, CHECK_NOW)));
      this.file = cut ?? this.file;
      if (made) return made;
    }
    const before = this.whole();
    const { draft, notes } = step(before, { ...CHECK_NOW, run: this.runCheck });
    if (subject?.scope.widen === false && draft !== before) refuseWidening(wideningOf(before.model, draft.model));
    this.file = draft;
    return { changed: draft !== before, notes };
  }

  private addWaiting(): void {
    for (const [list, add] of this.waiting) {
      this.waiting.delete(list);
      this.makeNow(changingDirective("add", add.name, add.values, add.options), subjectOf(add));
    }
  }

  private listOf({ name, values, options }: Add): string | undefined {
    const definition = findDirective(name, this.first.model.release);
    if (!definition || !PLAIN_LISTS.includes(definition.name) || !isPlain(options) || options.comment) return undefined;
    // Users and groups do not mix in one block.
    const types = definition.kind === "require" ? unique(values.map((value) => String(value).split(/\s/, 1)[0])) : [];
    return JSON.stringify([definition.name, types, options.location, options.policy, options.limit]);
  }

  private passesAlone({ name, values, options: { location, policy, limit } }: Add): boolean {
    const { decoded, model } = this.first;
    this.blank ??= new Draft({ ...decoded, text: BLANK_FILE }, { cups: this.first.options.cups, kind: model.kind });
    const { blank } = this;
    const step = changingDirective("add", name, values, (location ?? policy ?? limit) ? { location: "/" } : {});
    return unlessRefused(() => step(blank, CHECK_NOW)) !== undefined;
  }
}
