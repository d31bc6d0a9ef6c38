// Brings comments from one text to the lines that theirs have become. A comment that is there already stays once.

import { insertAbove, isForNextLine, LONGEST_COMMENT } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import { contentOf, indentOf, isClosing, type Line } from "../../config/syntax/tree.js";
import { getOrInsert } from "../../util/collections.js";
import { insert, type TextEdit } from "../../util/edit.js";
import type { Draft } from "../draft.js";
import { indentUnit } from "../lines/placement.js";
import { type Commented, commentedLines, commentOn, marksRange } from "./commented-lines.js";
import type { Counterpart } from "./counterparts.js";

/** Where some lines of a text have gone. */
export interface Origin {
  draft: Draft;
  /** Only these lines bring their comments. */
  pairs: ReadonlyMap<Line, Counterpart>;
  /** The comments that open and close it, or stand apart from any line, come too. */
  bringsLoose?: boolean;
  /** Whether to bring a comment at all. It is asked once for each. */
  brings?: (comment: Line) => boolean;
}

/** What one line of the result has, and is to get. */
interface Arrivals {
  has: Set<string>;
  above: string[];
  beside?: string;
  below: string[];
}

/** Releases differ in what they make of a comment after a tag or an escape. */
function takesComment(line: Line): boolean {
  const text = printLine(line);
  return line.type === "directive" && line.args.length > 0 && !/[#\\]/.test(text) && text.length < LONGEST_COMMENT;
}

/** How many of the comments above a line have a blank line between them and it. */
function countLoose({ line, above }: Commented): number {
  return above.findLastIndex((comment, at) => comment.line !== line.line - above.length + at) + 1;
}

class Carrier {
  private readonly arrivals = new Map<Line, Arrivals>();
  private readonly present: Map<Line, Line[]>;
  private readonly anywhere: Set<string>;

  constructor(private readonly result: Draft) {
    this.present = new Map(commentedLines(result).lines.map(({ line, above }) => [line, above]));
    this.anywhere = new Set(result.document.lines.map(commentOn));
  }

  carry({ draft, pairs, bringsLoose, brings = () => true }: Origin): void {
    const textsOf = (comments: readonly Line[]): string[] =>
      comments.filter((one) => !marksRange(one) && brings(one)).map(commentOn);
    const { lines, closing } = commentedLines(draft);
    const loose: Line[] = [];
    let last: Line | undefined;
    for (const commented of lines) {
      const { line, above } = commented;
      const target = pairs.get(line);
      const count = bringsLoose && !target ? countLoose(commented) : 0;
      for (const comment of above.slice(0, count)) if (!isForNextLine(comment)) loose.push(comment);
      if (!target) continue;
      const apart = bringsLoose ? above.slice(0, countLoose(commented)).filter((one) => !isForNextLine(one)) : [];
      const isApart = new Set(apart);
      this.putAbove(target.line, this.unlessAnywhere(textsOf([...loose.splice(0), ...apart])));
      this.putAbove(target.line, textsOf(above.filter((comment) => !isApart.has(comment))));
      for (const text of textsOf(line.comment ? [line] : [])) this.putBeside(target, text);
      if (!last || target.line.line > last.line) last = target.line;
    }
    if (!bringsLoose || !last) return;
    const { below } = this.arrivalsAt(last);
    for (const text of this.unlessAnywhere(textsOf([...loose, ...closing.filter((one) => !isForNextLine(one))])))
      below.push(text);
  }

  edits(): TextEdit[] {
    const { eol, document } = this.result;
    const unit = indentUnit(this.result);
    const inOrder = [...this.arrivals].sort(([a], [b]) => a.line - b.line);
    return inOrder.flatMap(([line, { above, beside, below }]) => {
      const inset = line.type === "tag" && isClosing(line) ? unit : "";
      const isFollowed = (document.lines[line.line]?.type ?? "blank") !== "blank";
      const closing = below.map((text) => indentOf(line) + text + eol).join("");
      return [
        insertAbove(
          line,
          above.map((text) => inset + text),
          eol,
        ),
        insert(contentOf(line).end, beside ? ` ${beside}` : ""),
        insert(line.end, closing && isFollowed ? closing + eol : closing),
      ].filter(({ text }) => text !== "");
    });
  }

  /** Lines may have come between such comments and their line since they were first brought. */
  private unlessAnywhere(texts: readonly string[]): readonly string[] {
    return texts.every((text) => this.anywhere.has(text)) ? [] : texts;
  }

  private arrivalsAt(line: Line): Arrivals {
    return getOrInsert(this.arrivals, line, () => ({
      has: new Set([...(this.present.get(line) ?? []), line].map(commentOn)),
      above: [],
      below: [],
    }));
  }

  private putAbove(line: Line, texts: readonly string[]): void {
    const { has, above } = this.arrivalsAt(line);
    for (const text of texts.filter((one) => !has.has(one))) {
      above.push(text);
      has.add(text);
    }
  }

  private putBeside({ line, isSame }: Counterpart, text: string): void {
    const arrivals = this.arrivalsAt(line);
    if (arrivals.has.has(text)) return;
    if (isSame && !arrivals.beside && takesComment(line)) {
      arrivals.beside = text;
      arrivals.has.add(text);
    } else this.putAbove(line, [text.replace("cupsconf-disable-line", "cupsconf-disable-next-line")]);
  }
}

/** The comments that suppress a range of lines are left to `withSuppressionsInPlace`. */
export function withCommentsCarried(result: Draft, origins: readonly Origin[]): Draft {
  const carrier = new Carrier(result);
  for (const origin of origins) carrier.carry(origin);
  return result.with(carrier.edits());
}
