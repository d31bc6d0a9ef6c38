import type { AccessRequest } from "../../access/decide/request/request.js";
import type { Column } from "../../access/matrix/access-table/access-table.js";
import type { Explanation } from "../../advice/explain/explanation.js";
import type { Goal } from "../../advice/suggest/goal.js";
import type { Remedy } from "../../advice/suggest/step.js";
import type { Answer, LikelyCause } from "../../diagnose/why/answer.js";
import type { Diagnostic } from "../../lint/diagnostic.js";
import type { Switches } from "../../rewrite/editor/switches/switches.js";
import type { Span } from "../../util/edit.js";

// What the worker tells the page. All of it is plain text, and is shown as such.

/** The file as it now stands in the editor, with "\n" for each line end. */
export interface Snapshot {
  text: string;
  cups: string;
  /** Those that keep a row in the table though no line names them. */
  networks: string[];
}

export interface FindingView extends Span, Pick<Diagnostic, "rule" | "severity" | "message" | "line"> {
  /** The title of its fix or suggestion. */
  cure: string | undefined;
}

export interface CheckView {
  starts: boolean;
  /** Such as "cupsd debian-12 starts with this file." */
  verdict: string;
  otherBuilds: { cups: string; starts: boolean }[];
  /** The worst first. */
  findings: FindingView[];
  /** More than `findings` holds, in a file with very many. */
  findingCount: number;
}

export interface CellName {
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
  rows: { who: string; network: string | undefined; cells: CellView[] }[];
  notes: string[];
  switches: Switches;
}

export interface ChangeView {
  kind: "gained" | "lost" | "setting";
  text: string;
  request?: AccessRequest;
}

/** One way to change an answer. */
export interface OfferView {
  title: string;
  remedies: Remedy[];
  /** Undefined where it takes more than this file, or nothing was found. */
  rewrite: Rewrite | undefined;
}

export interface PathView extends Pick<Explanation, "steps"> {
  title: string;
  answer: string;
  passes: boolean;
  offers: OfferView[];
}

export type Rewrite =
  | { type: "format" }
  | { type: "migrate" }
  | { type: "switches"; switches: Partial<Switches> }
  | ({ type: "cell"; outcome: Goal["outcome"] } & CellName)
  | { type: "cure"; edits: NonNullable<Remedy["edit"]>[] };

export interface CompletionView extends Span {
  label: string;
  info: string | undefined;
  text: string;
}

/** With the change that it advises, if the page can make that. */
export interface NoteView {
  text: string;
  rewrite?: Rewrite | undefined;
}

export interface AnswerView extends Answer {
  causes: (LikelyCause & NoteView)[];
}

export interface Rewritten {
  text: string;
  notes: NoteView[];
}
