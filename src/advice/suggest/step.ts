import type { Server } from "../../access/decide/server/server.js";
import { shownLine } from "../../config/model/document.js";
import type { AccessRules, Entry } from "../../config/model/model.js";
import type { QueueLine } from "../../config/model/queues.js";
import type { Statement } from "../../config/model/statements.js";
import type { Edit } from "../../edit/checked-edit.js";
import { listOf, truncate } from "../../util/words.js";

export interface Step {
  /** Null where a default decided. */
  line: number | null;
  /** Set when the line is in an included file. */
  file?: string;
  message: string;
}

export function stepAt(server: Server, source: Entry | Statement | null | undefined, message: string): Step {
  const statement = source && "statement" in source ? source.statement : source;
  const file = statement?.document.includedAs;
  if (!statement || !(file || server.model.documents.includes(statement.document))) return { line: null, message };
  return { line: shownLine(statement.document, statement.node.line), ...(file ? { file } : {}), message };
}

export function stepAtQueue(line: QueueLine | undefined, message: string): Step {
  return line ? { line: line.line, file: line.file, message } : { line: null, message };
}

export function describeRequired(rules: AccessRules): string {
  if (rules.names.length === 0) return rules.level === "group" ? "a group, and names none" : "any user";
  const names = rules.names.map(({ name }) => truncate(name));
  return `${rules.level === "group" ? "a member of " : ""}${listOf(names, "or", 6)}`;
}

/** One step of a cure. */
export interface Remedy extends Step {
  /** Set when the change is made with a command of the system or of CUPS. */
  command?: string[];
  /** Set when the change is one call of the editor, or one `cupsconf add`, `unset` or `set`. */
  edit?: Edit;
}
