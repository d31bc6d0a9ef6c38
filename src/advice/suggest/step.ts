import type { Server } from "../../access/decide/server/server.js";
import { displayLineNumber } from "../../config/model/document.js";
import type { AccessRules, Entry } from "../../config/model/model.js";
import type { QueueLine } from "../../config/model/queues.js";
import type { Statement } from "../../config/model/statements.js";
import type { Edit } from "../../edit/checked-edit.js";
import { joinList } from "../../util/english.js";
import { truncate } from "../../util/escape.js";

/** The line that a step is about. */
export interface StepPlace {
  /** Null where a default decided. */
  line: number | null;
  /** Set when the line is in an included file. */
  file?: string;
}

/** One step of an explanation: a sentence or two, and the line that they are about. */
export interface Step extends StepPlace {
  message: string;
}

/** A statement that is in no file, such as one of the built-in policy, has no line. */
export function stepPlaceOf(server: Server, source: Entry | Statement | null | undefined): StepPlace {
  const statement = source && "statement" in source ? source.statement : source;
  if (!statement) return { line: null };
  const { document, node } = statement;
  const file = document.includedAs ?? document.sourceOfLine?.(node.line).file;
  if (file) return { line: displayLineNumber(document, node.line), file };
  return { line: server.model.documents.includes(document) ? displayLineNumber(document, node.line) : null };
}

export function stepAt(server: Server, source: Entry | Statement | null | undefined, message: string): Step {
  return { ...stepPlaceOf(server, source), message };
}

/** A step about a line of printers.conf or classes.conf. */
export function stepAtQueueLine(line: QueueLine | undefined, message: string): Step {
  return line ? { line: line.line, file: line.file, message } : { line: null, message };
}

/** Words whom a block requires, such as "a member of lpadmin or staff". */
export function describeRequiredUsers(rules: AccessRules): string {
  if (rules.names.length === 0) return rules.level === "group" ? "a group, and names none" : "any user";
  const isUser = (name: string): boolean => rules.level !== "group" && !name.startsWith("@");
  const names = rules.names.map(({ name }) => (isUser(name) ? `the user ${truncate(name)}` : truncate(name)));
  return `${rules.level === "group" ? "a member of " : ""}${joinList(names, "or", 6)}`;
}

/** One step of a suggestion. */
export interface Remedy extends Step {
  /** Set when the change is made with a command of the system or of CUPS. */
  command?: string[];
  /** Set when the change is one call of the editor, or one `cupsconf add`, `unset` or `set`. */
  edit?: Edit;
}
