import { FILE_HEADERS_ONLY, formatPatch, type StructuredPatchHunk } from "diff";
import { escapeControls } from "../../../util/escape.js";
import { compareLines, type MarkedLine } from "../../../util/line-diff.js";
import { toBytes } from "../../../util/source.js";
import { displayName } from "../read-file.js";
import type { FileChange } from "./change-files.js";

const CONTEXT = 3;

/** Each with its line end. */
function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function hunksOf(all: readonly MarkedLine[]): StructuredPatchHunk[] {
  const isShown = new Uint8Array(all.length);
  for (const [at, { mark }] of all.entries())
    if (mark !== " ") isShown.fill(1, Math.max(0, at - CONTEXT), at + CONTEXT + 1);
  const hunks: StructuredPatchHunk[] = [];
  let [oldLine, newLine] = [1, 1];
  for (const [at, { mark, text }] of all.entries()) {
    const [inOld, inNew] = [Number(mark !== "+"), Number(mark !== "-")];
    if (isShown[at]) {
      if (!isShown[at - 1]) hunks.push({ oldStart: oldLine, oldLines: 0, newStart: newLine, newLines: 0, lines: [] });
      const hunk = hunks.at(-1) as StructuredPatchHunk;
      hunk.lines.push(
        ...(text.endsWith("\n") ? [mark + text.slice(0, -1)] : [mark + text, "\\ No newline at end of file"]),
      );
      hunk.oldLines += inOld;
      hunk.newLines += inNew;
    }
    oldLine += inOld;
    newLine += inNew;
  }
  return hunks;
}

/** In the file's own encoding, so that the patch applies. */
export function unifiedDiff({ path, before, after }: FileChange): Uint8Array {
  const raw = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  const name = raw(toBytes(escapeControls(displayName(path)), "utf-8"));
  const [oldName, oldText] = before ? [name, raw(before)] : ["/dev/null", ""];
  const hunks = hunksOf(compareLines(linesOf(oldText), linesOf(raw(after))));
  const patch = { oldFileName: oldName, newFileName: name, oldHeader: undefined, newHeader: undefined, hunks };
  return Buffer.from(formatPatch(patch, FILE_HEADERS_ONLY), "latin1");
}
