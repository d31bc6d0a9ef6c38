import { readSuppression } from "../../config/syntax/suppression.js";
import type { Line } from "../../config/syntax/tree.js";
import type { Draft } from "../draft.js";

/** A directive or a tag, with the comment lines since the one before. */
export interface Commented {
  line: Line;
  above: Line[];
}

export function commentOn({ comment }: Line): string {
  return comment?.text.trimEnd() ?? "";
}

export function formOf(line: Line): string | undefined {
  return readSuppression(line.comment?.text)?.form;
}

/** Whether its comment begins or ends a suppression of several lines. */
export function marksRange(line: Line): boolean {
  return ["disable", "disable-file", "enable"].includes(formOf(line) ?? "");
}

/** `closing` has the comments below the last directive or tag. */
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
