import type { FileKind } from "../../config/catalog/facts.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import { LINE_BYTES } from "../../config/model/conf-line.js";
import { commentOut, insertAbove } from "../../config/syntax/line-edits.js";
import type { Line } from "../../config/syntax/tree.js";
import type { Draft } from "../../edit/draft.js";
import type { TextEdit } from "../../util/edit.js";
import { escapeControls } from "../../util/escape.js";

export interface MigrationNote {
  file: FileKind;
  /** The line in the file as it was. Null for the file as a whole. */
  line: number | null;
  message: string;
}

/** Why a whole file could not be migrated. */
export type MigrationFailure = "would-widen" | "still-refused";

const FAILURE_MESSAGES: Readonly<Record<MigrationFailure, string>> = {
  "would-widen":
    "Nothing was changed, since the changes together would widen access. Fix the errors that cupsconf lint reports first.",
  "still-refused": "cupsd still refuses the file. Run migrate again, or cupsconf lint, to see why.",
};

export interface PlanNote extends MigrationNote {
  failure?: MigrationFailure;
}

const LONGEST_REASON = 400;

/** Collects the edits and the notes for one file. Each line is handled at most once. */
export class MigrationPlan {
  readonly edits: TextEdit[] = [];
  readonly changes: MigrationNote[] = [];
  readonly decisions: PlanNote[] = [];
  readonly misreadings: MigrationNote[] = [];
  /** The file, read as the target release reads it. */
  readonly draft: Draft;
  /** The release that runs the file now, if the user said. */
  readonly from: Release | undefined;
  /** True if cups-files.conf can be written too. */
  readonly canMove: boolean;
  private readonly handled = new Set<number>();

  constructor(draft: Draft, from: Release | undefined, canMove = true) {
    this.canMove = canMove;
    this.draft = draft;
    this.from = from;
  }

  /** True for a line of this file that has no change and no decision yet. */
  isUnhandled(line: Line): boolean {
    return !this.handled.has(line.line) && this.draft.document.lines[line.line - 1]?.start === line.start;
  }

  note(line: Line | undefined, message: string): MigrationNote {
    return { file: this.draft.model.kind, line: line?.line ?? null, message };
  }

  change(line: Line | undefined, message: string, edits: readonly TextEdit[]): void {
    if (line) this.handled.add(line.line);
    this.edits.push(...edits);
    this.changes.push(this.note(line, message));
  }

  /** Records something that a person has to decide. */
  leaveToUser(line: Line | undefined, message: string): void {
    if (line) this.handled.add(line.line);
    this.decisions.push(this.note(line, message));
  }

  fail(failure: MigrationFailure): void {
    this.decisions.push({ ...this.note(undefined, FAILURE_MESSAGES[failure]), failure });
  }

  discardChanges(): void {
    this.edits.length = 0;
    this.changes.length = 0;
  }

  /** Comments a line out, with the reason above it. */
  commentOut(line: Line, reason: string, message = `Commented out: ${reason}`): void {
    if (line.end - line.start > LINE_BYTES / 4) {
      this.leaveToUser(line, `${reason} The line is too long to comment out safely.`);
      return;
    }
    const asciiReason = escapeControls(reason).replace(/[^ -~]/g, "?");
    const comment = `# ${asciiReason.slice(0, LONGEST_REASON)}`;
    this.change(line, message, [
      insertAbove(line, [comment], this.draft.eol),
      ...commentOut(this.draft.document.lines, line),
    ]);
  }
}
