// Parses a Dockerfile, and gives the parts of its instructions as text that remembers its place in the file.

import { DockerfileParser, type Heredoc, type Instruction } from "dockerfile-ast";
import type { Position as EditorPosition } from "vscode-languageserver-types";
import type { MappedText } from "../source/mapped-text.js";

/** The blanks between << and the delimiter of a here-document, which is the pattern's one group. */
const SPACE_BEFORE_DELIMITER = /(?<=(?<!<)<<-?)[ \t]+(?=["']?([\w.-]+))/g;

/** The parser knows no here-document after ADD, and none with a space before its delimiter. Docker takes both. */
function normalizeForParser(text: MappedText): MappedText {
  const lines = new Set(text.text.split("\n").map((line) => line.trim()));
  return text
    .withUnixLineEnds()
    .replace(SPACE_BEFORE_DELIMITER, ([space, delimiter = ""]) => (lines.has(delimiter) ? "" : space))
    .replace(/^ADD(?=[ \t].*<<)/gim, () => "COPY");
}

/** The words of an instruction in its JSON form. Docker takes whatever is no such list for a command of the shell. */
export function jsonWords(command: MappedText): MappedText[] | undefined {
  try {
    const words: unknown = JSON.parse(command.text);
    if (!Array.isArray(words)) return undefined;
    const strings = [...command.text.matchAll(/"(?:[^"\\]|\\.)*"/g)];
    return strings.map((match, index) => command.slice(match.index + 1).decodedAs(String(words[index])));
  } catch {
    return undefined;
  }
}

export class DockerfileSource {
  readonly instructions: readonly Instruction[];
  private readonly source: MappedText;
  private readonly lineStarts: number[];
  /** An escape at the end of a line, with the empty lines and comments after it. */
  private readonly continuation: RegExp;

  constructor(written: MappedText) {
    this.source = normalizeForParser(written);
    const parsed = DockerfileParser.parse(this.source.text);
    this.instructions = parsed.getInstructions();
    this.continuation = new RegExp(`\\${parsed.getEscapeCharacter()}[ \\t]*\\n(?:[ \\t]*(?:#.*)?\\n)*`, "g");
    const lineEnds = [...this.source.text.matchAll(/\n/g)];
    this.lineStarts = [0, ...lineEnds.map(({ index }) => index + 1)];
  }

  originOf(instruction: Instruction): number {
    return this.source.originOf(this.offsetOf(instruction.getRange().start));
  }

  /** The arguments as Docker joins them into one line, without the bodies of `heredocs`. */
  argumentsOf(instruction: Instruction, heredocs: readonly Heredoc[] = []): MappedText {
    const { end: instructionEnd } = instruction.getRange();
    const { start, end } = instruction.getArgumentsRange() ?? { start: instructionEnd, end: instructionEnd };
    const endOffset = Math.min(this.offsetOf(end), this.bodyStart(heredocs) ?? Infinity);
    return this.source.slice(this.offsetOf(start), endOffset).replace(this.continuation, () => "");
  }

  /** The lines of all here-documents of an instruction, with their closing delimiters. */
  bodiesOf(instruction: Instruction, heredocs: readonly Heredoc[]): MappedText | undefined {
    const start = this.bodyStart(heredocs);
    return start === undefined ? undefined : this.source.slice(start, this.offsetOf(instruction.getRange().end));
  }

  /** A here-document's `<<NAME`, and its lines with the closing delimiter. Undefined if it is empty or not closed. */
  partsOf(heredoc: Heredoc): { opening: MappedText; body: MappedText } | undefined {
    const opening = heredoc.getStartRange();
    const content = heredoc.getContentRange();
    const closing = heredoc.getDelimiterRange();
    if (!content || !closing) return undefined;
    return {
      opening: this.source.slice(this.offsetOf(opening.start), this.offsetOf(opening.end)),
      body: this.source.slice(this.lineStarts[content.start.line] ?? 0, this.offsetOf(closing.end)),
    };
  }

  private bodyStart([first]: readonly Heredoc[]): number | undefined {
    const range = first?.getContentRange() ?? first?.getDelimiterRange();
    return range ? this.lineStarts[range.start.line] : undefined;
  }

  private offsetOf({ line, character }: EditorPosition): number {
    return (this.lineStarts[line] ?? this.source.text.length) + character;
  }
}
