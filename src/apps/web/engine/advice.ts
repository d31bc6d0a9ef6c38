// Turns advice into what the page shows. Where the command line prints a command to run, the page has a button.

import { describeEditsInOrder } from "../../../advice/suggest/edit-text.js";
import type { CauseWithAction, LikelyCause } from "../../../diagnose/why/answer.js";
import type { Edit } from "../../../edit/checked-edit.js";
import type { Diagnostic } from "../../../lint/diagnostic.js";
import { describeOpenPolicy, type EditorNote } from "../../../rewrite/editor/edit-notes.js";
import { messageOf } from "../../../util/error.js";
import { type LintHint, LintHintError } from "../../../util/lint-hint-error.js";
import type { CauseView, NoteView } from "../views.js";

const LINT_HINTS: Readonly<Record<LintHint, string>> = {
  "see-how": "See the findings for how.",
  "see-why": "See the findings for why.",
  "fix-first": "Fix that first; see the findings for how.",
  "fix-or-export-tree": "Fix what the findings name.",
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

export function changeTitleOf({ fix, suggestion }: Diagnostic): string | undefined {
  return (fix ?? suggestion)?.title;
}

/** Adds an edit to a cause's text. The reader must see what the button does, but need not read it twice. */
function withEditDescribed(text: string, edit: Edit): string {
  const showsLine = text.includes(`${edit.name} ${edit.value}`);
  return showsLine ? text : `${text} To change that, ${describeEditsInOrder([edit])}.`;
}

/** Whoever opens the page may not have cupsconf, but can run the commands of the system and of CUPS on the server. */
function withoutOwnCommand({ command, ...cause }: LikelyCause): LikelyCause {
  const isForServer = command !== undefined && !command.split(" ").includes("cupsconf");
  return isForServer ? { ...cause, command } : cause;
}

/** Gives a cause the button of its own edit, or else that of the finding which confirms it. */
export function causeView({ action, rule, ...cause }: CauseWithAction, findings: readonly Diagnostic[]): CauseView {
  const view = withoutOwnCommand(cause);
  switch (action?.kind) {
    case "migrate":
      return { ...view, rewrite: { type: "migrate" } };
    case "switch-on":
      return { ...view, rewrite: { type: "switches", switches: { [action.name]: true } } };
    case "edit": {
      const { edit } = action;
      return { ...view, text: withEditDescribed(view.text, edit), rewrite: { type: "edits", edits: [edit] } };
    }
    case "incomplete-edit": {
      const { edit, placeholder } = action;
      return { ...view, text: withEditDescribed(view.text, edit), incomplete: { edit, placeholder } };
    }
    case "other-file-edit":
      return { ...view, text: `${view.text} In ${action.file}, ${describeEditsInOrder([action.edit])}.` };
  }
  // A command that only inspects needs no button, since the page shows the findings and the access table anyway.
  const finding = findings.find((one) => one.rule === rule && one.line === cause.line);
  const title = finding && !cause.file ? changeTitleOf(finding) : undefined;
  if (!finding || title === undefined) return view;
  return { ...view, rewrite: { type: "finding", rule: finding.rule, line: finding.line, title } };
}
