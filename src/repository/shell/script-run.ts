// The control flow of one script or function: lists, pipes, tests and loops. shell.ts runs the simple commands.

import {
  type AndOr,
  type Case,
  type Command,
  type For,
  forEachChild,
  type If,
  type Pipeline,
  type Redirected,
  type Redirection,
  type SyntaxNode,
  type TestCommand,
  type TestExpression,
} from "unbash";
import { matchesGlob } from "../programs/globs.js";
import type { MappedText } from "../source/mapped-text.js";
import {
  type Condition,
  type Conditions,
  combineConditions,
  negate,
  undecidedConditions,
} from "../target/conditions.js";
import { type FileLine, linesWhere } from "../target/file-lines.js";
import { containsPlaceholder } from "../target/placeholders.js";
import {
  bothSucceed,
  type ExitStatus,
  eitherSucceeds,
  evaluateTest,
  negateStatus,
  undecidedStatus,
} from "./exit-status.js";
import { Expansion, type ExpansionScope } from "./expansion.js";

/** Standard input, and the lines that have been printed, each with all the conditions under which it was. */
export interface Streams {
  input?: readonly FileLine[] | undefined;
  output: FileLine[];
}

/** What the control flow leaves to the shell. */
export interface CommandRunner {
  runCommand(command: Command, run: ScriptRun, streams: Streams): ExitStatus;
  /** Runs `body` with its streams redirected. */
  redirect(
    redirects: readonly Redirection[],
    run: ScriptRun,
    streams: Streams,
    body: (streams: Streams) => ExitStatus,
  ): ExitStatus;
  defineFunction(name: string, body: SyntaxNode, run: ScriptRun): void;
  runInSubshell(body: SyntaxNode, run: ScriptRun, streams: Streams): ExitStatus;
  /** Notes the variables from outside on which a test depends. */
  noteInputs(code: string, inputs: Iterable<string>): void;
}

export class ScriptRun {
  /** What has to hold for the script to get this far, after an exit on some of its ways. */
  private conditionsToContinue: Conditions = [];
  private hasEnded = false;
  private readonly conditionsAtStart: Conditions;

  constructor(
    private readonly runner: CommandRunner,
    readonly scope: ExpansionScope,
  ) {
    this.conditionsAtStart = scope.target.conditions;
  }

  /** Ends the script on the current way. */
  end(): void {
    const own = undecidedConditions(
      this.scope.target.conditions,
      combineConditions(this.conditionsAtStart, this.conditionsToContinue),
    );
    const [only] = own;
    if (!only) this.hasEnded = true;
    else {
      const reached = own.length === 1 ? only : { code: own.map(describeCondition).join(" && "), holds: true };
      this.conditionsToContinue = [...this.conditionsToContinue, negate(reached)];
    }
  }

  /** The code of a test, with the values that it reads. Tests are taken to go the same way only if this is equal. */
  testCode(node: { pos: number; end: number }, values: readonly MappedText[], inputs: Iterable<string>): string {
    const { source, target } = this.scope;
    const { placeholders } = target.deployment;
    const written = placeholders.reveal(source.text.slice(node.pos, node.end)).replace(/\s+/g, " ");
    const withoutBraces = (text: string): string => text.replace(/[{}"']/g, "");
    const added = values
      .map(({ text }) => placeholders.reveal(text))
      .filter((text) => !withoutBraces(written).includes(withoutBraces(text)));
    const code = added.length > 0 ? `${written} with ${added.join(", ")}` : written;
    this.runner.noteInputs(code, inputs);
    return code;
  }

  run(node: SyntaxNode, streams: Streams): ExitStatus {
    if (this.hasEnded) return true;
    return this.scope.target.where(this.conditionsToContinue, () => this.runNode(node, streams)) ?? true;
  }

  private runNode(node: SyntaxNode, streams: Streams): ExitStatus {
    switch (node.type) {
      case "Command":
        return this.runner.runCommand(node, this, streams);
      case "Redirected":
        return this.runRedirected(node, streams);
      case "Pipeline":
        return this.runPipeline(node, streams);
      case "AndOr":
        return this.runAndOr(node, streams);
      case "If":
        return this.runIf(node, streams);
      case "Case":
        return this.runCase(node, streams);
      case "For":
        return this.runFor(node, streams);
      case "While":
        this.run(node.clause, streams);
        return this.runUnknownLoop(`${node.kind} ${this.testCode(node.clause, [], [])}`, node.body, streams);
      case "ArithmeticFor":
      case "Select":
        return this.runUnknownLoop("the loop runs", node.body, streams);
      case "TestCommand":
        return this.runTest(node);
      case "ArithmeticCommand":
        return undecidedStatus(this.testCode(node, [], []));
      case "Function":
        this.runner.defineFunction(node.name.text, node.body, this);
        return true;
      case "Subshell":
        return this.runner.runInSubshell(node.body, this, streams);
      default:
        return this.runChildren(node, streams);
    }
  }

  private runChildren(node: SyntaxNode, streams: Streams): ExitStatus {
    let status: ExitStatus = true;
    forEachChild(node, (child) => {
      status = this.run(child, streams);
    });
    return status;
  }

  private runWhere(condition: Condition, node: SyntaxNode, streams: Streams): ExitStatus | undefined {
    return this.scope.target.where([condition], () => this.run(node, streams));
  }

  /** The body of a loop whose number of rounds is not known runs once or not at all. */
  private runUnknownLoop(code: string, body: SyntaxNode, streams: Streams): ExitStatus {
    this.runWhere({ code, holds: true }, body, streams);
    return true;
  }

  private runRedirected(node: Redirected, streams: Streams): ExitStatus {
    let status: ExitStatus = true;
    this.scope.target.runStep(this.scope.source.originOf(node.pos), () => {
      status = this.runner.redirect(node.redirects, this, streams, (inner) => this.run(node.command, inner));
    });
    return status;
  }

  private runPipeline({ commands, prefixes }: Pipeline, streams: Streams): ExitStatus {
    let { input } = streams;
    let status: ExitStatus = true;
    for (const command of commands) {
      const output = command === commands.at(-1) ? streams.output : [];
      status = this.run(command, { input, output });
      if (output !== streams.output) input = linesWhere(output, this.scope.target.conditions);
    }
    // The last command alone, such as `grep -q yes`, does not say which test this is.
    const [first] = commands;
    if (typeof status !== "boolean" && first && commands.length > 1)
      status = undecidedStatus(
        `${this.testCode(first, [], [])} | ${status.condition.code}`,
        status.isExpectedToSucceed,
      );
    return prefixes.some(({ type }) => type === "Negation") ? negateStatus(status) : status;
  }

  private runAndOr({ commands: [first, ...others], operators }: AndOr, streams: Streams): ExitStatus {
    let status: ExitStatus = first ? this.run(first, streams) : true;
    for (const [at, command] of others.entries()) {
      const isAnd = operators[at] === "&&";
      if (typeof status === "boolean") status = status === isAnd ? this.run(command, streams) : status;
      else if (!isAnd)
        status = eitherSucceeds(status, this.runWhere(negate(status.condition), command, streams) ?? true);
      else if (status.isExpectedToSucceed) status = this.afterExpected(status, this.run(command, streams));
      else status = bothSucceed(status, this.runWhere(status.condition, command, streams) ?? false);
    }
    return status;
  }

  /** In a long chain of commands that are expected to succeed, the last one names the chain. */
  private afterExpected(first: Exclude<ExitStatus, boolean>, second: ExitStatus): ExitStatus {
    return second === true ? first : second;
  }

  /** Runs one of two parts, or each under its condition. */
  private branch(status: ExitStatus, ifMet: () => unknown, otherwise: () => unknown): void {
    if (typeof status === "boolean") (status ? ifMet : otherwise)();
    else {
      this.scope.target.where([status.condition], ifMet);
      this.scope.target.where([negate(status.condition)], otherwise);
    }
  }

  private runIf(node: If, streams: Streams): ExitStatus {
    const parts = [node, ...node.elif];
    const runFrom = (at: number): void => {
      const part = parts[at];
      if (part)
        this.branch(
          this.run(part.clause, streams),
          () => this.run(part.then, streams),
          () => runFrom(at + 1),
        );
      else if (node.else) this.run(node.else, streams);
    };
    runFrom(0);
    return true;
  }

  private runCase({ word, items }: Case, streams: Streams): ExitStatus {
    const expansion = new Expansion(this.scope, false);
    const value = expansion.text(word);
    const isKnown = !containsPlaceholder(value.text) && expansion.inputs.size === 0;
    const runFrom = (at: number): void => {
      const item = items[at];
      if (!item) return;
      const patterns = item.pattern.map((pattern) => pattern.value);
      const isDecided = isKnown && !patterns.some((pattern) => /[[$]/.test(pattern));
      const code = `${this.testCode(word, [value], [])} is ${patterns.join(" or ")}`;
      this.runner.noteInputs(code, expansion.inputs);
      const matches = isDecided ? patterns.some((pattern) => matchesGlob(pattern, value.text)) : undecidedStatus(code);
      this.branch(
        patterns.includes("*") || matches,
        () => this.run(item.body, streams),
        () => runFrom(at + 1),
      );
    };
    runFrom(0);
    return true;
  }

  private runFor({ name, wordlist, body }: For, streams: Streams): ExitStatus {
    const { variables, target, args } = this.scope;
    const expansion = new Expansion(this.scope, false);
    const values = wordlist?.flatMap((word) => expansion.fields(word)) ?? args ?? [expansion.variable("@", 0)];
    for (const text of values) {
      variables.set(name.text, { text, inputs: [...expansion.inputs] }, target.conditions);
      this.run(body, streams);
    }
    return true;
  }

  private runTest(node: TestCommand): ExitStatus {
    const expansion = new Expansion(this.scope, false);
    const values: MappedText[] = [];
    const wordsOf = (test: TestExpression): string[] => {
      const expand = (word: Parameters<Expansion["text"]>[0]): string => {
        values.push(expansion.text(word));
        return (values.at(-1) as MappedText).text;
      };
      if (test.type === "TestUnary") return [test.operator, expand(test.operand)];
      if (test.type === "TestBinary") return [expand(test.left), test.operator, expand(test.right)];
      if (test.type === "TestNot") return [...test.negations.map(() => "!"), ...wordsOf(test.operand)];
      if (test.type === "TestGroup") return wordsOf(test.expression);
      return test.operands.flatMap((operand) => [test.operator, ...wordsOf(operand)]);
    };
    const words = wordsOf(node.expression);
    const result = expansion.inputs.size === 0 ? evaluateTest(words) : undefined;
    return result ?? undecidedStatus(this.testCode(node, values, expansion.inputs));
  }
}

function describeCondition({ code, holds }: Condition): string {
  return holds ? code : `! ${code}`;
}
