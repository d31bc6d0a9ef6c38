// Expands a word or a here-document as the shell does. A value that the script does not set becomes a placeholder.

import type { HereDoc, ParameterExpansionPart, ParsedScript, Word, WordPart } from "unbash";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import { MappedText } from "../source/mapped-text.js";
import { UndecidedCondition } from "../target/conditions.js";
import { type FileLine, textOfLines } from "../target/file-lines.js";
import { containsPlaceholder } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import type { ShellValue, ShellVariables } from "./variables.js";

/** Separates the fields of a word while it is being expanded. */
const FIELD_BREAK = "\ue012";
const ANY_FIELD_BREAK = new RegExp(FIELD_BREAK, "g");
const FIELD = new RegExp(`[^${FIELD_BREAK}]+`, "g");

export interface ExpansionScope {
  target: TargetSystem;
  /** The script, in which the words stand. */
  source: MappedText;
  variables: ShellVariables;
  /** $0, $1 and so on. Those after $0 are not known for a script that nothing here starts. */
  scriptName: string;
  args: readonly MappedText[] | undefined;
  /** Runs the script of a $(...), and gives what it prints. */
  capture(script: ParsedScript, source: MappedText): readonly FileLine[];
}

/** The expansion of one command's words. */
export class Expansion {
  /** The variables that were read, and that may be set from outside. */
  readonly inputs = new Set<string>();

  /**
   * With `mayBranch`, reading a variable whose value differs between branches throws UndecidedCondition, so that the
   * command runs once in each. Without it, such a variable is a placeholder.
   */
  constructor(
    private readonly scope: ExpansionScope,
    private readonly mayBranch: boolean,
  ) {}

  /** One word that is not split, such as the value of an assignment. */
  text(word: Word): MappedText {
    return this.wordText(word, false).replace(ANY_FIELD_BREAK, () => " ");
  }

  /** The arguments that a word becomes: what a variable gives outside quotes is split at white space. */
  fields(word: Word): MappedText[] {
    const text = this.wordText(word, true);
    const isQuoted = word.parts?.some(({ type }) => type.endsWith("Quoted")) && !/^"\$\{?@\}?"$/.test(word.text);
    if (text.text === "" && isQuoted) return [MappedText.join([])];
    const fields = [...text.text.matchAll(FIELD)];
    return fields.map(({ index, 0: field }) => text.slice(index, index + field.length));
  }

  hereDocument({ body, delimiter, operator }: HereDoc): MappedText {
    const asWritten = (span: { pos: number; end: number }): MappedText => {
      const text = this.written(span);
      const startsLine = this.scope.source.text[span.pos - 1] === "\n";
      return operator === "<<-" ? text.replace(startsLine ? /(?<=^|\n)\t+/g : /(?<=\n)\t+/g, () => "") : text;
    };
    if (delimiter?.quoted) return asWritten(body);
    const literal = (span: { pos: number; end: number }): MappedText =>
      asWritten(span).replace(/\\(?:\n|([$`\\]))/g, ([, escaped = ""]) => escaped);
    const parts = body.parts?.map((part) => (part.type === "Literal" ? literal(part) : this.partText(part, false)));
    return this.join(parts ?? [literal(body)]).replace(ANY_FIELD_BREAK, () => " ");
  }

  /** A variable's value. One that the script does not set is a placeholder. */
  variable(name: string, origin: number): MappedText {
    return this.lookUp(name, origin)?.text ?? this.scope.target.deployment.placeholders.ofCode(name, origin);
  }

  private written({ pos, end }: { pos: number; end: number }): MappedText {
    return this.scope.source.slice(pos, end);
  }

  private join(parts: readonly MappedText[]): MappedText {
    const length = parts.reduce((sum, { text }) => sum + text.length, 0);
    if (length > LIMITS.deploymentFileBytes)
      throw limitExceeded(`A value is larger than ${LIMITS.deploymentFileBytes / 1024} KiB`);
    this.scope.target.deployment.spend("characters", length);
    return MappedText.join(parts);
  }

  private wordText(word: Word, splits: boolean): MappedText {
    if (!word.parts) return this.written(word).decodedAs(word.value);
    return this.join(word.parts.map((part) => this.partText(part, splits)));
  }

  private partText(part: WordPart, splits: boolean): MappedText {
    const written = this.written(part);
    const split = (value: MappedText): MappedText => (splits ? value.replace(/[ \t\n]+/g, () => FIELD_BREAK) : value);
    switch (part.type) {
      case "DoubleQuoted":
      case "LocaleString":
        return this.join(part.parts.map((inner) => this.partText(inner, false)));
      case "SingleQuoted":
        return written.slice(1, -1);
      case "AnsiCQuoted":
        return written.slice(2).decodedAs(part.value);
      case "Literal":
      case "Glob":
        return written.decodedAs(part.value);
      case "SimpleExpansion":
        return split(this.variable(part.text.slice(1), written.originOf(0)));
      case "ParameterExpansion":
        return split(this.parameter(part));
      case "CommandExpansion":
        return split(this.commandOutput(part.script, written));
      case "BraceExpansion":
        return splits ? written : written.decodedAs(part.text);
      default:
        return this.unknown(written);
    }
  }

  private unknown(written: MappedText): MappedText {
    const code = written.text.replace(/^\$\{(.*)\}$|^\$/s, "$1");
    return this.scope.target.deployment.placeholders.ofCode(code, written.originOf(0));
  }

  private lookUp(name: string, origin: number): ShellValue | undefined {
    const { variables, target, args, scriptName } = this.scope;
    const known = (text: MappedText): ShellValue => ({ text, inputs: [] });
    if (name === "0" || name === "BASH_SOURCE") return known(MappedText.implied(scriptName, origin));
    if (args && /^\d+$/.test(name)) return known(args[Number(name) - 1] ?? MappedText.join([]));
    if (args && (name === "@" || name === "*"))
      return known(MappedText.join(args.map((arg, index) => arg.wrap(index > 0 ? FIELD_BREAK : "", ""))));
    const value = variables.get(name, target.conditions);
    if (value && "dependsOn" in value && this.mayBranch) throw new UndecidedCondition(value.dependsOn);
    const settled = value && "text" in value ? value : undefined;
    for (const input of settled?.inputs ?? [name]) this.inputs.add(input);
    return settled;
  }

  private parameter(part: ParameterExpansionPart): MappedText {
    const { parameter, operation, prefix, index } = part;
    const written = this.written(part);
    const origin = written.originOf(0);
    const isPlain = !prefix && (!index || parameter === "BASH_SOURCE");
    if (isPlain && !operation) return this.variable(parameter, origin);
    const value = this.lookUp(parameter, origin)?.text;
    if (isPlain && operation?.type === "Default" && !operation.operator.includes("+")) {
      const usesValue = value !== undefined && (value.text !== "" || !operation.operator.startsWith(":"));
      if (usesValue) return value;
      // The default is what a deployment gets that sets nothing. An empty one says only that the variable is optional.
      const hasDefault = !operation.operator.includes("?") && (operation.operand.text !== "" || value !== undefined);
      if (!hasDefault) return this.variable(parameter, origin);
      const fallback = this.wordText(operation.operand, false);
      const assigned = { text: fallback, inputs: [parameter] };
      if (operation.operator.includes("=")) this.scope.variables.set(parameter, assigned, this.scope.target.conditions);
      return fallback;
    }
    // The placeholder names the value too, so that a changed value is another unknown.
    const code = written.text.slice(2, -1) + (value ? ` of ${value.text}` : "");
    return this.scope.target.deployment.placeholders.ofCode(code, origin);
  }

  private commandOutput(script: ParsedScript | undefined, written: MappedText): MappedText {
    if (!script || script.errors) return this.unknown(written);
    // The script between backticks has its own text, without the escapes.
    const source = script.source === undefined ? this.scope.source : written.slice(1).decodedAs(script.source);
    const lines = this.scope.capture(script, source);
    const isKnown = lines.every(({ conditions, isUnknown }) => conditions.length === 0 && !isUnknown);
    if (!isKnown && (lines.length > 1 || !containsPlaceholder(textOfLines(lines)))) return this.unknown(written);
    return MappedText.join(lines.map(({ text }) => text)).replace(/\n+$/g, () => "");
  }
}
