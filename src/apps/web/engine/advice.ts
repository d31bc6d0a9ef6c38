// Turns advice into what the page shows. Where the command line prints a command to run, the page has a button.

import { describeEditsInOrder } from "../../../advice/suggest/edit-text.js";
import type { CauseWithAction } from "../../../diagnose/why/answer.js";
import { describeOpenPolicy, type EditorNote } from "../../../rewrite/editor/edit-notes.js";
import type { DetailedMigration } from "../../../rewrite/migrate/migrate.js";
import type { MigrationFailure, PlanNote } from "../../../rewrite/migrate/plan.js";
import { messageOf } from "../../../util/error.js";
import { type LintHint, LintHintError } from "../../../util/lint-hint-error.js";
import type { CauseView, NoteView } from "../views.js";

const MIGRATION_FAILURES: Readonly<Record<MigrationFailure, string>> = {
  "would-widen":
    "Nothing was changed, since the changes together would widen access. Fix the errors that the findings name first.",
  "still-refused": "cupsd still refuses the file. The findings say why.",
};

const LINT_HINTS: Readonly<Record<LintHint, string>> = {
  "see-how": "See the findings for how.",
  "see-why": "See the findings for why.",
  "fix-first": "Fix that first; see the findings for how.",
  "fix-or-export-tree": "Fix what the findings name, or export the tree with --ast.",
};

/** An error's message for the page, which shows the findings and has no lint command. */
export function describeError(error: unknown): string {
  return error instanceof LintHintError ? `${error.problem} ${LINT_HINTS[error.hint]}` : messageOf(error);
}

export function editorNoteView(note: EditorNote): NoteView {
  if (note.kind === "text") return { text: note.text };
  if (note.kind === "open-policy") return { text: `${describeOpenPolicy(note)}.` };
  const { edits } = note;
  return { text: `To finish: ${describeEditsInOrder(edits)}.`, rewrite: { type: "edits", edits } };
}

export function migrationNoteViews({ decisions, changes, misreadings }: DetailedMigration<string>): NoteView[] {
  const viewsOf = (label: string, notes: readonly PlanNote[]): NoteView[] =>
    notes.map(({ line, message, failure }) => {
      const place = line ? ` (line ${line})` : "";
      return { text: `${label}${place}: ${failure ? MIGRATION_FAILURES[failure] : message}` };
    });
  return [
    ...viewsOf("For you to do", decisions),
    ...viewsOf("Changed", changes),
    ...viewsOf("Left as it is", misreadings),
  ];
}

/** A cause keeps its command only if the page cannot do the same. */
export function causeView({ action, rule: _rule, ...cause }: CauseWithAction): CauseView {
  if (!action) return cause;
  const { command: _, ...view } = cause;
  switch (action.kind) {
    case "incomplete-edit":
    case "other-file-edit":
      return cause;
    case "inspect":
      // The page shows the findings, the access table and the explanations anyway.
      return view;
    case "migrate":
      return { ...view, rewrite: { type: "migrate" } };
    case "switch-on":
      return { ...view, rewrite: { type: "switches", switches: { [action.name]: true } } };
    case "edit": {
      const { name, value } = action.edit;
      const edits = [action.edit];
      // The reader must see what the button does, but need not read it twice.
      const showsLine = view.text.includes(`${name} ${value}`);
      const text = showsLine ? view.text : `${view.text} To change that, ${describeEditsInOrder(edits)}.`;
      return { ...view, text, rewrite: { type: "edits", edits } };
    }
  }
}
