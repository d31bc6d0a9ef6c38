// An edit of a config by one of our own imitations, such as that of cupsctl or of Ansible's lineinfile.

import type { MappedText } from "../source/mapped-text.js";
import { UndecidedCondition } from "../target/conditions.js";
import { type FileLine, lineIdentity, traceEdit } from "../target/file-lines.js";
import type { TargetSystem } from "../target/target-system.js";

export interface LineEdit {
  origin: number;
  /** The command's words, in which the lines that it writes are looked up. */
  words: readonly MappedText[];
  /** True if a line can affect the edit, or be changed by it. */
  dependsOn(line: string): boolean;
  /** The lines have no line ends. Undefined leaves the file as it is. */
  apply(lines: readonly string[]): readonly string[] | undefined;
}

export function applyLineEdit(target: TargetSystem, path: string, edit: LineEdit): void {
  const lines = target.readForEdit(path, edit.origin);
  const textOf = ({ text }: FileLine): string => text.text.replace(/\n$/, "");
  const undecided = lines.find((line) => line.conditions.length > 0 && edit.dependsOn(textOf(line)))?.conditions[0];
  if (undecided) throw new UndecidedCondition(undecided);
  const edited = edit.apply(lines.map(textOf));
  if (!edited) return;

  // The edit leaves every conditional line alone, so each is matched up by its text and keeps its conditions.
  const conditional = lines.filter(({ conditions }) => conditions.length > 0);
  const unconditional = lines.map((line) => ({ ...line, conditions: [] }));
  const withLineEnds = edited.map((text) => ({ text: `${text}\n`, conditions: [] }));
  const traced = traceEdit(unconditional, withLineEnds, edit.words, edit.origin);
  let next = 0;
  const restored = traced.map((line) => {
    const candidate = conditional[next];
    if (!candidate || lineIdentity(candidate).trimEnd() !== lineIdentity(line).trimEnd()) return line;
    next++;
    return { ...line, conditions: candidate.conditions };
  });
  const lost = conditional[next]?.conditions[0];
  if (lost) throw new UndecidedCondition(lost);
  target.writeEdit(path, restored, edit.origin);
}
