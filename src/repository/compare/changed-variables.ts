// A template's access may change although the template does not: by the value of a variable, in another file.

import { compareLines } from "../../util/line-diff.js";

interface VariableAssignment {
  line: number;
  /** The line, with the more deeply indented lines and the items that follow it. */
  text: string;
}

function indentOf(line: string): number {
  return line.search(/\S|$/);
}

/** The places that give a variable a value, as `name: value`, `NAME=value`, `name => value` and `['name'] =` do. */
function assignmentsOf(name: string, text: string): VariableAssignment[] {
  const lines = text.split(/\r?\n/);
  const assigns = new RegExp(
    `(?<![\\w{$])\\$?${name}["'\\]]*\\s*(?::(?!:)|=(?!=))|name:\\s*["']?${name}\\b|^\\s*(?:ENV|ARG)\\s+${name}\\s`,
  );
  return lines.flatMap((line, at) => {
    if (!line.includes(name) || /^\s*#/.test(line) || !assigns.test(line.slice(0, 2000))) return [];
    const belongs = (next: string): boolean =>
      next.trim() === "" ||
      indentOf(next) > indentOf(line) ||
      (indentOf(next) === indentOf(line) && /^\s*- /.test(next) && !/^\s*- /.test(line));
    let end = at + 1;
    while (end < lines.length && belongs(lines[end] as string)) end++;
    const own = lines.slice(at, end).map((one) => one.trim());
    return [{ line: at + 1, text: own.filter((one) => one !== "" && !one.startsWith("#")).join("\n") }];
  });
}

/** The first of these variables that a file assigns otherwise than it did, with its line in the new text. */
export function changedVariable(
  names: readonly string[],
  oldText: string,
  nextText: string,
): { name: string; line: number } | undefined {
  for (const name of names.filter((one) => /^\w+$/.test(one) && (oldText.includes(one) || nextText.includes(one)))) {
    const olds = assignmentsOf(name, oldText);
    const nexts = assignmentsOf(name, nextText);
    const marked = compareLines(
      olds.map(({ text }) => text),
      nexts.map(({ text }) => text),
    );
    const changed = marked.find(({ mark }) => mark === "+") ?? marked.find(({ mark }) => mark === "-");
    if (changed) return { name, line: nexts.find(({ text }) => text === changed.text)?.line ?? 1 };
  }
  return undefined;
}
