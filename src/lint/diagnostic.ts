import type { AccessRequest } from "../access/decide/request/request.js";
import type { TextEdit } from "../util/edit.js";
import type { RuleName } from "./rule-name.js";

export const SEVERITIES = ["error", "warning", "info"] as const;

/** error: cupsd stops, or ignores the line. warning: it runs, but likely not as meant, or unsafely. info: tidiness. */
export type Severity = (typeof SEVERITIES)[number];

/** The user's severity for some rules, by rule name. */
export type SeverityOverrides = Readonly<Record<string, Severity | "off">>;

export interface Change {
  title: string;
  edits: TextEdit[];
}

/** Lines and columns start at 1, and the end is exclusive. */
export interface Diagnostic {
  rule: RuleName | (string & {});
  severity: Severity;
  /** Whether this alone keeps cupsd from starting. */
  fatal: boolean;
  message: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** Set when the line is in an included file. */
  file?: string;
  /** The line of the finding that this one merely follows from. */
  causedBy?: number;
  /** Never changes what a running server allows or does. */
  fix?: Change;
  /** Probably what was meant, but it does change behaviour. */
  suggestion?: Change;
  /** A request that shows the problem. */
  request?: AccessRequest;
  /** The unmet entry of `expect`: the name of a task or a directive, and for a task its key, such as "onlyFrom". */
  expectation?: { name: string; clause?: string };
}

export interface LintResult {
  cups: string;
  /** Whether `cupsd -t` of that release passes. Suppressions and rule settings never change it. */
  accepted: boolean;
  diagnostics: Diagnostic[];
  /** Set for a build that was never run: `accepted` is then a best guess, and this says why. */
  doubt?: string;
  /** Set for a template in which some answer about access depends on markup, and was skipped. */
  accessSkipped?: boolean;
  /** The checks that were skipped and the assumptions that were made, each to follow "Not checked: ". */
  unchecked?: string[];
  /** Set for another program's file, which cupsd never reads. */
  foreign?: boolean;
}
