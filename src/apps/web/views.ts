import type { AccessRequest } from "../../access/decide/request/request.js";
import type { Column } from "../../access/matrix/access-table/access-table.js";
import type { Explanation } from "../../advice/explain/explanation.js";
import type { Goal } from "../../advice/suggest/goal.js";
import type { Remedy } from "../../advice/suggest/step.js";
import type { Answer, LikelyCause } from "../../diagnose/why/answer.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Diagnostic } from "../../lint/diagnostic.js";
import type { Switches } from "../../rewrite/editor/switches/switches.js";
import type { Span } from "../../util/edit.js";

// The data that passes between the page and the engine in its worker. Every string is plain text, and is shown as such.

/** The file as it now stands in the editor, with "\n" for each line end. */
export interface Snapshot {
  text: string;
  cups: string;
  /** The networks that get a row in the access table although no line names them. */
  networks: string[];
}

/** The length at which a list of the page is cut short. */
export const MOST_LISTED = 50;

export const LOSSES_HEADING = "With this change:";

/** A part of the page that may have a button which changes the file. */
export interface WithLosses {
  /** The access that anybody loses by the change, a sentence each. It is shown before the button. */
  losses?: string[];
}

export interface FindingView extends Span, WithLosses, Pick<Diagnostic, "rule" | "severity" | "message" | "line"> {
  /** The title of the finding's fix or suggestion. */
  changeTitle: string | undefined;
}

export interface CheckView {
  starts: boolean;
  /** A sentence such as "cupsd debian-12 starts with this file." */
  verdict: string;
  otherBuilds: { cups: string; starts: boolean }[];
  /** The findings, the worst first. */
  findings: FindingView[];
  /** The number of all findings. In a file with very many, `findings` holds only some. */
  findingCount: number;
}

/** Identifies a cell of the access table across edits of the file. */
export interface CellName {
  rowKey: string;
  /** The row's label, for messages. */
  who: string;
  column: Column;
}

export interface CellView {
  column: Column;
  activity: string;
  text: string;
  grade: "open" | "exposed" | "guarded" | "closed" | "unknown";
  request: AccessRequest;
}

export interface MatrixView {
  activities: string[];
  rows: { key: string; who: string; network: string | undefined; cells: CellView[] }[];
  /** The notes that explain the marks in cells. */
  footnotes: string[];
  notes: string[];
  switches: Switches;
}

export interface ChangeView {
  kind: "gained" | "lost" | "setting";
  text: string;
  request?: AccessRequest;
}

/** One way to change an answer. */
export interface SuggestionView extends WithLosses {
  title: string;
  remedies: Remedy[];
  /** Undefined if the change is not an edit of this file, or if no change was found. */
  rewrite: Rewrite | undefined;
}

export interface PathView extends Pick<Explanation, "steps"> {
  title: string;
  answer: string;
  passes: boolean;
  suggestions: SuggestionView[];
}

/** A change of the file that a button asks for. */
export type Rewrite =
  | { type: "format" }
  | { type: "migrate" }
  | { type: "switches"; switches: Partial<Switches> }
  | ({ type: "cell"; outcome: Goal["outcome"] } & CellName)
  | { type: "edits"; edits: Edit[] }
  | { type: "finding"; rule: string; line: number; title: string };

export interface CompletionView extends Span {
  label: string;
  info: string | undefined;
  text: string;
}

export interface NoteView extends WithLosses {
  text: string;
  /** The change that the note advises, if the page can make it. */
  rewrite?: Rewrite | undefined;
}

export interface CauseView extends LikelyCause, NoteView {
  /** An edit whose value has a word in capitals, which the user replaces in a field beside the button. */
  incomplete?: { edit: Edit; placeholder: string };
}

/** Something that a migration has left for the user to do. */
export interface TodoView {
  text: string;
  /** The line to edit, if the work is in the file. */
  line?: number | undefined;
  /** The text of the line that the migration took out, if the work follows from that. */
  removedLine?: string | undefined;
}

export interface AnswerView extends Answer {
  causes: CauseView[];
}

export interface Rewritten {
  text: string;
  notes: NoteView[];
  /** Set by a migration: the work that follows from the lines which it took out. */
  todos?: TodoView[];
}
