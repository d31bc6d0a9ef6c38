import { FILE_HEADERS_ONLY, formatPatch, type StructuredPatchHunk } from "diff";
import { escapeControls } from "../../../util/escape.js";
import { compareLines, type MarkedLine } from "../../../util/line-diff.js";
import { toBytes } from "../../../util/source.js";
import { displayName } from "../read-file.js";
import type { FileChange } from "./change-files.js";

const CONTEXT_LINES = 3;

/** Splits text into lines that keep their line ends. */
function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function hunksOf(all: readonly MarkedLine[]): StructuredPatchHunk[] {
  const isShown = new Uint8Array(all.length);
  for (const [at, { mark }] of all.entries())
    if (mark !== " ") isShown.fill(1, Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1);
  const hunks: StructuredPatchHunk[] = [];
  let oldLine = 1;
  let newLine = 1;
  for (const [at, { mark, text }] of all.entries()) {
    const oldCount = mark === "+" ? 0 : 1;
    const newCount = mark === "-" ? 0 : 1;
    if (isShown[at]) {
      if (!isShown[at - 1]) hunks.push({ oldStart: oldLine, oldLines: 0, newStart: newLine, newLines: 0, lines: [] });
      const hunk = hunks.at(-1) as StructuredPatchHunk;
      hunk.lines.push(
        ...(text.endsWith("\n") ? [mark + text.slice(0, -1)] : [mark + text, "\\ No newline at end of file"]),
      );
      hunk.oldLines += oldCount;
      hunk.newLines += newCount;
    }
    oldLine += oldCount;
    newLine += newCount;
  }
  return hunks;
}

/**
 * A unified diff in the file's own encoding, so that the patch applies. Latin-1 carries any bytes through unchanged.
 */
export function unifiedDiff({ path, before, after }: FileChange): Uint8Array {
  const asLatin1 = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  const name = asLatin1(toBytes(escapeControls(displayName(path)), "utf-8"));
  const oldName = before ? name : "/dev/null";
  const oldText = before ? asLatin1(before) : "";
  const hunks = hunksOf(compareLines(linesOf(oldText), linesOf(asLatin1(after))));
  const patch = { oldFileName: oldName, newFileName: name, oldHeader: undefined, newHeader: undefined, hunks };
  return Buffer.from(formatPatch(patch, FILE_HEADERS_ONLY), "latin1");
}
