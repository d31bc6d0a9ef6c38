import type { Span } from "../../util/edit.js";

/** The longest escape of YAML or the shell is \U0010ffff. */
const MAX_ESCAPE_LENGTH = 10;

/**
 * Text out of a repository's files, with the origin of each character: a number that `SourceFiles` turns into a file
 * and a position. So a finding in a line that `echo` wrote can point at the words of that `echo`.
 */
export class MappedText {
  private constructor(
    readonly text: string,
    private readonly origins: readonly number[],
  ) {}

  /** Maps text that is in a file as it is, and whose first character has the origin `start`. */
  static of(text: string, start = 0): MappedText {
    const origins = Array.from({ length: text.length }, (_, position) => start + position);
    return new MappedText(text, origins);
  }

  /** Maps text that is not in a file, such as the line end of echo. All its characters get the same origin. */
  static implied(text: string, offset: number): MappedText {
    return new MappedText(text, new Array<number>(text.length).fill(offset));
  }

  static join(parts: readonly MappedText[]): MappedText {
    const origins = parts.flatMap((part) => part.origins);
    return new MappedText(parts.map(({ text }) => text).join(""), origins);
  }

  /** The words with one space between each two. */
  static joinWords(words: readonly MappedText[]): MappedText {
    return MappedText.join(words.map((word, index) => (index === 0 ? word : word.wrap(" ", ""))));
  }

  /** The origin of the character at an offset, or of the last character for an offset past the end. */
  originOf(position: number): number {
    return this.origins[position] ?? this.origins.at(-1) ?? 0;
  }

  locate({ start, end }: Span): Span {
    const first = this.originOf(start);
    return { start: first, end: end > start ? Math.max(first, this.originOf(end - 1) + 1) : first };
  }

  slice(start: number, end?: number): MappedText {
    return new MappedText(this.text.slice(start, end), this.origins.slice(start, end));
  }

  /** This text with `before` in front and `after` behind. */
  wrap(before: string, after: string): MappedText {
    const [first, last] = [this.originOf(0), this.originOf(this.text.length)];
    return MappedText.join([MappedText.implied(before, first), this, MappedText.implied(after, last)]);
  }

  /** Replaces each match of a global `pattern`. A replacement that is a plain string gets the origin of its match. */
  replace(pattern: RegExp, replacer: (match: RegExpExecArray) => string | MappedText): MappedText {
    const parts: MappedText[] = [];
    let copiedUpTo = 0;
    for (const match of this.text.matchAll(pattern)) {
      const replacement = replacer(match);
      const part =
        typeof replacement === "string" ? MappedText.implied(replacement, this.originOf(match.index)) : replacement;
      parts.push(this.slice(copiedUpTo, match.index), part);
      copiedUpTo = match.index + match[0].length;
    }
    return MappedText.join([...parts, this.slice(copiedUpTo)]);
  }

  withUnixLineEnds(): MappedText {
    return this.replace(/\r(?=\n)/g, () => "");
  }

  /** A text whose character at each offset has the origin that this text has at that offset. */
  withSameOrigins(text: string): MappedText {
    return new MappedText(text, this.origins);
  }

  /** Gives origins to `value`, which a parser made of this text by removing quotes, escapes and indentation. */
  decodedAs(value: string): MappedText {
    const origins: number[] = [];
    let position = 0;
    for (let index = 0; index < value.length; index++) {
      const found = this.find(value.charAt(index), position);
      origins.push(this.originOf(found.start));
      position = found.end;
    }
    return new MappedText(value, origins);
  }

  /** The text from `from` on that a character was decoded from. */
  private find(character: string, from: number): Span {
    const { text } = this;
    if (text[from] === character) return { start: from, end: from + 1 };
    const isEscapedSpace = text[from] === "\\" && /[nrt]/.test(text.charAt(from + 1));
    if (/\s/.test(character)) return { start: from, end: isEscapedSpace ? from + 2 : from };
    let start = from;
    while (/\s/.test(text.charAt(start)) || /^\\\r?\n/.test(text.slice(start, start + 3))) start++;
    const ahead = text.slice(start, start + MAX_ESCAPE_LENGTH + 1).indexOf(character);
    return ahead < 0 ? { start, end: start } : { start: start + ahead, end: start + ahead + 1 };
  }
}
