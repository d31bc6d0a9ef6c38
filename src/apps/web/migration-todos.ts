import { uniqueBy } from "../../util/collections.js";
import { ask } from "./ask.js";
import type { Snapshot, TodoView } from "./views.js";

/** The list of what a migration has left for the user to do. It outlasts edits of the file. */
export class MigrationTodos {
  /** The page cannot see when these are done, so they stay until the user says so. */
  private forRemovedLines: TodoView[] = [];
  private hasMigrated = false;

  addMigration(forRemovedLines: readonly TodoView[]): void {
    this.hasMigrated = true;
    this.forRemovedLines = uniqueBy([...this.forRemovedLines, ...forRemovedLines], ({ removedLine }) => removedLine);
  }

  markDone(todo: TodoView): void {
    this.forRemovedLines = this.forRemovedLines.filter((other) => other !== todo);
  }

  async remaining(snapshot: Snapshot): Promise<TodoView[]> {
    if (!this.hasMigrated) return [];
    // A line that is back in the file, as after Undo, needs no other place.
    const lines = new Set<string | undefined>(snapshot.text.split("\n"));
    const stillRemoved = this.forRemovedLines.filter(({ removedLine }) => !lines.has(removedLine));
    return [...stillRemoved, ...(await ask("migrationTodos", snapshot))];
  }
}
