/** Lines and columns start at 1. Columns count UTF-16 code units. */
export interface Position {
  line: number;
  column: number;
}

/** The line and column of an offset. `lines` are in order, and the first starts at 0. */
export function positionInLines(lines: readonly { start: number }[], offset: number): Position {
  let low = 0;
  let high = lines.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((lines[middle]?.start ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - (lines[low]?.start ?? 0) + 1 };
}

const LINE_END = /\r\n?|\n/g;

/** The lines of a text that has no tree. LF, CRLF and a lone CR each end one, as in cupsFileGets. */
export class LineIndex {
  /** The line starts found so far. The text is scanned only as far as a caller needs. */
  private readonly lines: { start: number }[] = [{ start: 0 }];
  private searched = 0;

  constructor(private readonly text: string) {}

  positionAt(offset: number): Position {
    this.findLines(Infinity);
    return positionInLines(this.lines, offset);
  }

  offsetAt({ line, column }: Position): number {
    this.findLines(line);
    return Math.min((this.lines[line - 1]?.start ?? this.text.length) + column - 1, this.text.length);
  }

  lineText(line: number): string {
    this.findLines(line + 1);
    const text = this.text.slice(this.lines[line - 1]?.start ?? this.text.length, this.lines[line]?.start);
    const lineEnd = /\r?\n$|\r$/.exec(text.slice(-2))?.[0] ?? "";
    return text.slice(0, text.length - lineEnd.length);
  }

  private findLines(count: number): void {
    LINE_END.lastIndex = this.searched;
    while (this.lines.length < count && this.searched < this.text.length) {
      const found = LINE_END.test(this.text);
      this.searched = found ? LINE_END.lastIndex : this.text.length;
      if (found) this.lines.push({ start: this.searched });
    }
  }
}
