// Follows the text that a script prints into its files. Nothing is run.

import {
  type AndOr,
  type Case,
  type Command,
  forEachChild,
  type If,
  parse,
  type Redirection,
  type SyntaxNode,
} from "unbash";
import type { ChangeElsewhere, EmbeddedContents } from "../embedded.js";
import type { MappedText } from "../mapped-text.js";
import { type Condition, type Piece, WrittenFiles } from "./files.js";
import { echoed, printed } from "./printing.js";
import { changesConfig, isCopier, isShell, programIn } from "./programs.js";
import { ScriptError } from "./script-error.js";
import { hereDocumentText, placeholderFor, type Variables, wordText } from "./words.js";

/** Where in a script a command stands. */
interface ShellScope {
  source: MappedText;
  conditions: readonly Condition[];
  isBash: boolean;
}

/** One command, with its words in both forms. */
interface Call {
  /** With placeholders. */
  words: MappedText[];
  /** With the variables that are known filled in. */
  paths: string[];
  input: Piece[] | undefined;
  isRedirected: boolean;
  written: MappedText;
}

function isOutput(redirect: Redirection): redirect is Redirection & { type: "Redirect" } {
  const { descriptor, operator } = redirect;
  const isStandard = !descriptor || (descriptor.type === "FileDescriptor" && descriptor.value === 1);
  return isStandard && /^&?>[>|]?$/.test(operator);
}

function codeOf({ source }: ShellScope, { pos, end }: { pos: number; end: number }): string {
  return source.text.slice(pos, end).replace(/;\s*$/, "");
}

function under(scope: ShellScope, code: string, holds: boolean, pos: number): ShellScope {
  return { ...scope, conditions: [...scope.conditions, { code, holds, offset: scope.source.originOf(pos) }] };
}

export class Shell {
  readonly variables: Map<string, string>;
  private readonly files = new WrittenFiles();
  private readonly changes: ChangeElsewhere[] = [];
  private firstOffset: number | undefined;

  constructor(variables: Variables = new Map()) {
    this.variables = new Map(variables);
  }

  /** Throws a ScriptError, before it has followed anything. */
  run(source: MappedText, conditions: readonly Condition[] = []): Piece[] {
    const script = parse(source.text);
    const [error] = script.errors ?? [];
    if (error) throw new ScriptError(error.message, source.originOf(error.pos));
    this.firstOffset ??= source.originOf(0);
    return this.outputOf(script, { source, conditions, isBash: /\bbash/.test(script.shebang ?? "") });
  }

  /** For a string that may be no script at all. */
  runIfItParses(source: MappedText, conditions: readonly Condition[] = []): Piece[] {
    return parse(source.text).errors ? [] : this.run(source, conditions);
  }

  /** For a command that is given as a list. */
  runWords(words: MappedText[]): void {
    const [written] = words;
    if (!written) return;
    const call = { words, paths: words.map(({ text }) => text), input: undefined, isRedirected: false, written };
    this.outputOfCall(call, { source: written, conditions: [], isBash: false });
  }

  contents(): EmbeddedContents {
    const { configs, changes } = this.files.contents(this.firstOffset ?? 0, this.changes.length > 0);
    return { configs, changes: [...this.changes, ...changes] };
  }

  /** What a part of the script prints. `input` is what a pipe gives it. */
  private outputOf(node: SyntaxNode, scope: ShellScope, input?: Piece[]): Piece[] {
    switch (node.type) {
      case "Command":
        return this.redirected(this.outputOfCommand(node, scope, input), node.redirects, scope);
      case "Redirected":
        return this.redirected(this.outputOf(node.command, scope), node.redirects, scope);
      case "Pipeline":
        return node.commands.reduce((piped, command) => this.outputOf(command, scope, piped), input) ?? [];
      case "If":
        return this.outputOfIf(node, scope);
      case "Case":
        return this.outputOfCase(node, scope);
      case "AndOr":
        return this.outputOfAndOr(node, scope);
      case "Function":
        this.outputOf(node.body, under(scope, `${node.name.text} runs`, true, node.pos));
        return [];
      case "Word":
      case "TestCommand":
        return [];
      default: {
        const output: Piece[] = [];
        forEachChild(node, (child) => output.push(...this.outputOf(child, scope)));
        return output;
      }
    }
  }

  private outputOfIf(node: If, outer: ShellScope): Piece[] {
    const output: Piece[] = [];
    let scope = outer;
    for (const { clause, then } of [node, ...node.elif]) {
      const code = codeOf(scope, clause);
      this.outputOf(clause, scope);
      output.push(...this.outputOf(then, under(scope, code, true, clause.pos)));
      scope = under(scope, code, false, clause.pos);
    }
    return node.else ? [...output, ...this.outputOf(node.else, scope)] : output;
  }

  private outputOfCase({ word, items }: Case, outer: ShellScope): Piece[] {
    let scope = outer;
    return items.flatMap(({ pattern, body, pos }) => {
      const code = `${word.text} is ${pattern.map(({ text }) => text).join(" or ")}`;
      const output = this.outputOf(body, pattern[0]?.text === "*" ? scope : under(scope, code, true, pos));
      scope = under(scope, code, false, pos);
      return output;
    });
  }

  /** After a command that is no test, && only stops the script on a failure. */
  private outputOfAndOr({ commands, operators }: AndOr, outer: ShellScope): Piece[] {
    let scope = outer;
    let beforeTest = outer;
    return commands.flatMap((command, at) => {
      const output = this.outputOf(command, scope);
      const code = codeOf(scope, command);
      const test = scope === beforeTest ? undefined : scope.conditions.at(-1);
      if (operators[at] === "||") scope = under(beforeTest, test?.holds ? test.code : code, false, command.pos);
      else if (/^(?:! *)?(?:\[|test\b|grep\b)/.test(code))
        [beforeTest, scope] = [scope, under(scope, code, true, command.pos)];
      else if (test?.holds === false) scope = beforeTest;
      return output;
    });
  }

  private outputOfCommand(command: Command, scope: ShellScope, piped: Piece[] | undefined): Piece[] {
    const { source } = scope;
    for (const one of [...command.prefix, ...command.suffix])
      if (one.type === "Assignment" && one.value.type === "Word")
        this.variables.set(one.name, wordText(source, one.value, this.variables).text);
    if (!command.name) return [];
    const words = [command.name, ...command.args.filter((word) => word.type === "Word")];
    const call: Call = {
      words: words.map((word) => wordText(source, word)),
      paths: words.map((word) => wordText(source, word, this.variables).text),
      input: this.inputOf(command, scope) ?? piped,
      isRedirected: command.redirects.some((one) => isOutput(one) && one.target?.value !== "/dev/null"),
      written: source.slice(command.pos, command.end),
    };
    return this.outputOfCall(call, scope);
  }

  private inputOf({ redirects }: Command, { source, conditions }: ShellScope): Piece[] | undefined {
    const last = redirects.findLast(({ operator }) => operator.startsWith("<"));
    if (last?.type === "HereDoc") {
      const text = hereDocumentText(source, last);
      // The markup of a holder that is a template is filled in before the shell sees any quotes.
      return [{ text, conditions, isFilledIn: !last.delimiter?.quoted || /\{[{%]|<%/.test(text.text) }];
    }
    if (last?.type !== "HereString" || !last.target) return undefined;
    return [{ text: wordText(source, last.target).between("", "\n"), conditions, isFilledIn: true }];
  }

  private outputOfCall({ words, paths, input, isRedirected, written }: Call, scope: ShellScope): Piece[] {
    const { conditions } = scope;
    const { name, firstArgument } = programIn(paths);
    const [args, argPaths] = [words.slice(firstArgument), paths.slice(firstArgument)];
    const operands = argPaths.filter((path) => !path.startsWith("-"));
    const offset = words[firstArgument - 1]?.originOf(0) ?? written.originOf(0);
    const pieceOf = (text: MappedText): Piece => ({ text, conditions, isFilledIn: true });
    const unknown = [pieceOf(placeholderFor(written).between("", "\n"))];
    if (name === "echo") return [pieceOf(echoed(args, offset, scope.isBash))];
    if (name === "printf") return [printed(args) ?? []].flat().map(pieceOf);
    if (name === "cat" && input && operands.length === 0) return input;
    if (name === "envsubst" && input) return input.map((piece) => ({ ...piece, isFilledIn: true }));
    if (name === "tee") {
      const appends = argPaths.some((flag) => /^-\w*a|^--append$/.test(flag));
      for (const path of operands) this.files[appends ? "append" : "write"](path, input ?? unknown, conditions);
      return input ?? unknown;
    }
    if (isShell(name)) {
      const flag = argPaths.findIndex((word) => /^(?:-\w*c|--command)$/.test(word));
      const script = flag < 0 ? input?.[0]?.text : args[flag + 1];
      if (script) return this.runIfItParses(script, conditions);
    }
    if (isCopier(name)) this.files.replace(operands.at(-1) ?? "", conditions);
    if (changesConfig(name, argPaths, isRedirected)) this.changes.push({ offset, by: "command" });
    return /^(?::|true)$/.test(paths[0] ?? "") ? [] : unknown;
  }

  /** Returns what is left for the command's own output. */
  private redirected(output: Piece[], redirects: readonly Redirection[], { source, conditions }: ShellScope): Piece[] {
    const redirect = redirects.findLast(isOutput);
    if (!redirect?.target)
      return redirects.some(({ operator, descriptor }) => operator === ">&" && !descriptor) ? [] : output;
    const path = wordText(source, redirect.target, this.variables).text;
    if (!path.startsWith("/dev/"))
      this.files[redirect.operator.endsWith(">>") ? "append" : "write"](path, output, conditions);
    return [];
  }
}
