// Sorts the notes of a migration into what it changed, and what is left for the user to do.

import type { DetailedMigration } from "../../../rewrite/migrate/migrate.js";
import type { MigrationFailure, PlanNote } from "../../../rewrite/migrate/plan.js";
import type { NoteView, TodoView } from "../views.js";

type TextMigration = DetailedMigration<string>;

const MIGRATION_FAILURES: Readonly<Record<MigrationFailure, string>> = {
  "would-widen":
    "Nothing was changed, since the changes together would widen access. Fix the errors that the findings name first.",
  "still-refused": "cupsd still refuses the file. The findings say why.",
};

function describePlanNote({ message, failure }: PlanNote): string {
  return failure ? MIGRATION_FAILURES[failure] : message;
}

function changesLineOf({ changes }: TextMigration, { line }: PlanNote): boolean {
  return line !== null && changes.some((change) => change.line === line);
}

export function migrationNoteViews({ changes }: TextMigration): NoteView[] {
  return changes.map(({ line, message }) => ({ text: `Changed${line ? ` (line ${line})` : ""}: ${message}` }));
}

/** The work that is left in the file itself. Migrating the file again finds it for as long as it is not done. */
export function todosInFile(migration: TextMigration): TodoView[] {
  const decisions = migration.decisions.filter((note) => !changesLineOf(migration, note));
  return [...decisions, ...migration.misreadings].map((note) => ({
    text: describePlanNote(note),
    line: note.line ?? undefined,
  }));
}

/** The work that follows from lines which the migration took out of `text`, such as adding them to cups-files.conf. */
export function todosForRemovedLines(migration: TextMigration, text: string): TodoView[] {
  const lines = text.split("\n");
  return migration.decisions
    .filter((note) => changesLineOf(migration, note))
    .map((note) => ({ text: describePlanNote(note), removedLine: lines[Number(note.line) - 1] }));
}
