import { readSuppression } from "../../config/syntax/suppression.js";
import type { Line } from "../../config/syntax/tree.js";
import type { Draft } from "../draft.js";

/** A directive or a tag, with all the comment lines between it and the previous directive or tag. */
export interface Commented {
  line: Line;
  above: Line[];
}

export function commentOn({ comment }: Line): string {
  return comment?.text.trimEnd() ?? "";
}

/** The kind of suppression in a line's comment, such as "disable-next-line". Undefined for an ordinary comment. */
export function suppressionFormOf(line: Line): string | undefined {
  return readSuppression(line.comment?.text)?.form;
}

/** Whether a line's comment starts or ends a suppression of several lines. */
export function marksRange(line: Line): boolean {
  return ["disable", "disable-file", "enable"].includes(suppressionFormOf(line) ?? "");
}

/** Groups a file's comment lines by the directive or tag below them. `closing` has those at the end of the file. */
export function commentedLines({ document }: Draft): { lines: Commented[]; closing: Line[] } {
  const lines: Commented[] = [];
  let above: Line[] = [];
  for (const line of document.lines) {
    if (line.type === "comment") above.push(line);
    if (line.type === "comment" || line.type === "blank") continue;
    lines.push({ line, above });
    above = [];
  }
  return { lines, closing: above };
}
