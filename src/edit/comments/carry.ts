// Copies comments from a source file to the matching lines of a result. A comment that is there already is not
// repeated.

import { insertAbove, isDisableNextLine, MAX_COMMENT_LENGTH } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import { contentOf, indentOf, isClosing, type Line, lineBelow } from "../../config/syntax/tree.js";
import { getOrInsert } from "../../util/collections.js";
import { insert, type TextEdit } from "../../util/edit.js";
import type { Draft } from "../draft.js";
import { indentUnit } from "../lines/placement.js";
import { type Commented, commentedLines, commentOn, marksRange } from "./commented-lines.js";
import type { LineMatch } from "./counterparts.js";

/** A source of comments: a file, and where its lines are in the result. */
export interface CommentSource {
  draft: Draft;
  /** Maps lines of `draft` to lines of the result. Only the mapped lines have their comments copied. */
  pairs: ReadonlyMap<Line, LineMatch>;
  /** Also copy detached comments: those with a blank line below them, and those at the end of the file. */
  copiesDetached?: boolean;
  /** Chooses the comments to copy; all by default. Called once for each comment. */
  shouldCopy?: (comment: Line) => boolean;
}

/** The comments to add around one line of the result. */
interface PendingComments {
  /** The comments that the line has already, and those that are pending. */
  known: Set<string>;
  above: string[];
  beside?: string;
  below: string[];
}

/** Whether a comment is safe at the end of this line. Releases read one differently after a tag or an escape. */
function takesComment(line: Line): boolean {
  const text = printLine(line);
  return line.type === "directive" && line.args.length > 0 && !/[#\\]/.test(text) && text.length < MAX_COMMENT_LENGTH;
}

/** The comments above a line that a blank line separates from it. A disable-next-line always belongs to the line. */
function detachedComments({ line, above }: Commented): Line[] {
  const firstLineIfAttached = line.line - above.length;
  const lastDetached = above.findLastIndex((comment, index) => comment.line !== firstLineIfAttached + index);
  return above.slice(0, lastDetached + 1).filter((comment) => !isDisableNextLine(comment));
}

class CommentCopier {
  private readonly pending = new Map<Line, PendingComments>();
  private readonly existingAbove: Map<Line, Line[]>;
  private readonly existingAnywhere: Set<string>;

  constructor(private readonly result: Draft) {
    this.existingAbove = new Map(commentedLines(result).lines.map(({ line, above }) => [line, above]));
    this.existingAnywhere = new Set(result.document.lines.map(commentOn));
  }

  copyFrom({ draft, pairs, copiesDetached, shouldCopy = () => true }: CommentSource): void {
    const textsToCopy = (comments: readonly Line[]): string[] =>
      comments.filter((comment) => !marksRange(comment) && shouldCopy(comment)).map(commentOn);
    const { lines, closing } = commentedLines(draft);
    // Detached comments wait here for the next line that is in the result.
    let waiting: Line[] = [];
    let lowestTarget: Line | undefined;
    for (const commented of lines) {
      const { line, above } = commented;
      const detached = new Set(copiesDetached ? detachedComments(commented) : []);
      for (const comment of detached) waiting.push(comment);
      const target = pairs.get(line);
      if (!target) continue;
      this.putAbove(target.line, this.unlessAlreadyCopied(textsToCopy(waiting)));
      waiting = [];
      this.putAbove(target.line, textsToCopy(above.filter((comment) => !detached.has(comment))));
      for (const text of textsToCopy(line.comment ? [line] : [])) this.putBeside(target, text);
      if (!lowestTarget || target.line.line > lowestTarget.line) lowestTarget = target.line;
    }
    if (!copiesDetached || !lowestTarget) return;
    const trailing = [...waiting, ...closing.filter((comment) => !isDisableNextLine(comment))];
    const { below } = this.pendingAt(lowestTarget);
    for (const text of this.unlessAlreadyCopied(textsToCopy(trailing))) below.push(text);
  }

  edits(): TextEdit[] {
    const { eol, document } = this.result;
    const unit = indentUnit(this.result);
    const inFileOrder = [...this.pending].sort(([a], [b]) => a.line - b.line);
    return inFileOrder.flatMap(([line, { above, beside, below }]) => {
      // A comment above a closing tag is inside the block.
      const extraIndent = line.type === "tag" && isClosing(line) ? unit : "";
      const linesAbove = above.map((text) => extraIndent + text);
      const textBelow = below.map((text) => indentOf(line) + text + eol).join("");
      const next = lineBelow(document.lines, line);
      const needsGap = textBelow !== "" && next !== undefined && next.type !== "blank";
      const edits = [
        insertAbove(line, linesAbove, eol),
        insert(contentOf(line).end, beside ? ` ${beside}` : ""),
        insert(line.end, needsGap ? textBelow + eol : textBelow),
      ];
      return edits.filter(({ text }) => text !== "");
    });
  }

  /**
   * Detached comments are looked for in the whole result: since an earlier merge, lines may have been added below
   * them.
   */
  private unlessAlreadyCopied(texts: readonly string[]): readonly string[] {
    return texts.every((text) => this.existingAnywhere.has(text)) ? [] : texts;
  }

  private pendingAt(line: Line): PendingComments {
    return getOrInsert(this.pending, line, () => ({
      known: new Set([...(this.existingAbove.get(line) ?? []), line].map(commentOn)),
      above: [],
      below: [],
    }));
  }

  private putAbove(line: Line, texts: readonly string[]): void {
    const { known, above } = this.pendingAt(line);
    const newTexts = texts.filter((text) => !known.has(text));
    for (const text of newTexts) {
      above.push(text);
      known.add(text);
    }
  }

  /** Puts a comment at the end of a line, or above the line if that has changed or has no room for it. */
  private putBeside({ line, isSame }: LineMatch, text: string): void {
    const pending = this.pendingAt(line);
    if (pending.known.has(text)) return;
    if (isSame && !pending.beside && takesComment(line)) {
      pending.beside = text;
      pending.known.add(text);
    } else {
      this.putAbove(line, [text.replace("cupsconf-disable-line", "cupsconf-disable-next-line")]);
    }
  }
}

/** Copies the comments of each origin into `result`, except those that start or end a suppressed range of lines. */
export function copyComments(result: Draft, origins: readonly CommentSource[]): Draft {
  const copier = new CommentCopier(result);
  for (const origin of origins) copier.copyFrom(origin);
  return result.with(copier.edits());
}
