// Lists the commands of a sed script, to learn what they look for and what they would write. Only GNU sed runs them.

export interface SedCommand {
  /** The command's letter, such as "s". */
  name: string;
  /** The regular expressions of its addresses, and then that of an `s`. */
  patterns: SedPattern[];
  /** True if an address counts lines, other than the first and the last. */
  usesLineNumber: boolean;
  /** The replacement of an `s`, or the text of an `a`, `i` or `c`, as it is written. */
  text: string;
}

export interface SedPattern {
  source: string;
  delimiter: string;
  ignoresCase: boolean;
}

// The letters of sed's commands, by the argument that follows them.
const TAKES_REST_OF_LINE = /[#rRwWe]/;
const TAKES_LABEL_OR_NUMBER = /[:btTqQlLv]/;
const TAKES_NO_ARGUMENT = /[{}=dDgGhHnNpPxzF]/;
/** A set of characters, such as [^/] or [[:space:]]. */
const BRACKET_EXPRESSION = /\[\^?\]?(?:\[:\w+:\]|[^\]])*\]/y;

class ScriptScanner {
  private position = 0;

  constructor(private readonly script: string) {}

  /** Undefined for a script that we cannot follow. */
  commands(): SedCommand[] | undefined {
    const commands: SedCommand[] = [];
    for (this.take(/[\s;]*/y); this.position < this.script.length; this.take(/[\s;]*/y)) {
      const command = this.command();
      if (!command) return undefined;
      commands.push(command);
    }
    return commands;
  }

  private command(): SedCommand | undefined {
    const command: SedCommand = { name: "", patterns: [], usesLineNumber: false, text: "" };
    this.address(command);
    if (this.take(/\s*,\s*/y)) this.address(command);
    this.take(/[ \t!]*/y);
    command.name = this.take(/./sy);
    if (command.name === "s" || command.name === "y") {
      const delimiter = this.take(/./sy);
      const source = this.upTo(delimiter, command.name === "s");
      command.text = this.upTo(delimiter, false);
      const flags = this.take(/[gpiImMe0-9]*(?:w[^\n]*)?/y);
      if (command.name === "s") command.patterns.push({ source, delimiter, ignoresCase: /i/i.test(flags) });
    } else if (/[aic]/.test(command.name)) {
      this.take(/[ \t]*(?:\\\n)?/y);
      command.text = this.take(/(?:\\.|[^\\\n])*\\?/sy);
    } else if (TAKES_REST_OF_LINE.test(command.name)) this.take(/[^\n]*/y);
    else if (TAKES_LABEL_OR_NUMBER.test(command.name)) this.take(/[^\n;}]*/y);
    else if (!TAKES_NO_ARGUMENT.test(command.name)) return undefined;
    return command;
  }

  private address(command: SedCommand): void {
    const number = this.take(/\d+(?:~\d+)?/y);
    if (number) command.usesLineNumber ||= number !== "0" && number !== "1";
    if (number || this.take(/\$|[+~]\d+/y)) return;
    const delimiter = this.take(/\/|\\./y).slice(-1);
    if (!delimiter) return;
    const source = this.upTo(delimiter, true);
    command.patterns.push({ source, delimiter, ignoresCase: this.take(/[IM]*/y).includes("I") });
  }

  /** The text before the next delimiter. In a regular expression, one inside square brackets does not count. */
  private upTo(delimiter: string, isPattern: boolean): string {
    const start = this.position;
    while (this.position < this.script.length && this.script[this.position] !== delimiter) {
      const isBracket = isPattern && this.take(BRACKET_EXPRESSION) !== "";
      if (!isBracket) this.take(/\\.|./sy);
    }
    return this.script.slice(start, this.position++);
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const [text = ""] = pattern.exec(this.script) ?? [];
    this.position += text.length;
    return text;
  }
}

export function scanSedScript(script: string): SedCommand[] | undefined {
  return new ScriptScanner(script).commands();
}

/** The lines that a command would write, without the parts that it copies from the match. */
export function textWrittenBy({ name, text }: SedCommand): string {
  const copiesMatch = (letter: string): boolean => name === "s" && /[0-9LUluE]/.test(letter);
  return text.replace(/\\(.)|&/gs, (whole, letter?: string) => {
    if (letter === undefined) return name === "s" ? "" : whole;
    if (copiesMatch(letter)) return "";
    return { n: "\n", t: "\t" }[letter] ?? letter;
  });
}
