import type { FileKind } from "../../config/catalog/directives/facts.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import { LINE_BYTES } from "../../config/model/conf-line.js";
import { commentOut, insertAbove } from "../../config/syntax/line-edits.js";
import type { Line } from "../../config/syntax/tree.js";
import type { Draft } from "../../edit/draft.js";
import type { TextEdit } from "../../util/edit.js";
import { escapeControls } from "../../util/words.js";

export interface MigrationNote {
  file: FileKind;
  /** In the file as it was. Null for the file as a whole. */
  line: number | null;
  message: string;
}

/** The edits for one file, at most one step for each line. */
export class Plan {
  readonly edits: TextEdit[] = [];
  readonly changes: MigrationNote[] = [];
  readonly decisions: MigrationNote[] = [];
  readonly misreadings: MigrationNote[] = [];
  /** The file, read as the target release reads it. */
  readonly draft: Draft;
  /** The release that runs the file now, if the user said. */
  readonly from: Release | undefined;
  /** Whether cups-files.conf can be written too. */
  readonly canMove: boolean;
  private readonly handled = new Set<number>();

  constructor(draft: Draft, from: Release | undefined, canMove = true) {
    this.canMove = canMove;
    this.draft = draft;
    this.from = from;
  }

  isOpen(line: Line): boolean {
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

  decide(line: Line | undefined, message: string): void {
    if (line) this.handled.add(line.line);
    this.decisions.push(this.note(line, message));
  }

  /** Takes back every change. */
  withdraw(reason: string): void {
    this.edits.length = 0;
    this.changes.length = 0;
    this.decide(undefined, reason);
  }

  /** Comments a line out, with the reason above it. */
  disable(line: Line, reason: string, message = `Commented out: ${reason}`): void {
    if (line.end - line.start > LINE_BYTES / 4) {
      this.decide(line, `${reason} The line is too long to comment out safely.`);
      return;
    }
    const comment = `# ${escapeControls(reason)
      .replace(/[^ -~]/g, "?")
      .slice(0, 400)}`;
    this.change(line, message, [
      insertAbove(line, [comment], this.draft.eol),
      ...commentOut(this.draft.document.lines, line),
    ]);
  }
}
