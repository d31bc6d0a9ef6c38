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
} from "unbash";
import { matchesGlob } from "../programs/globs.js";
import type { MappedText } from "../source/mapped-text.js";
import {
  asOneCondition,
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
import { expandTest } from "./test-expression.js";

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

  /** Ends the script, as `exit` does. Inside a branch, the rest of the script runs only if that branch is not taken. */
  end(): void {
    const known = combineConditions(this.conditionsAtStart, this.conditionsToContinue);
    const branch = undecidedConditions(this.scope.target.conditions, known);
    if (branch.length === 0) this.hasEnded = true;
    else this.conditionsToContinue = [...this.conditionsToContinue, negate(asOneCondition(branch))];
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

  private runAndOr({ commands, operators }: AndOr, streams: Streams): ExitStatus {
    const [first, ...others] = commands;
    let status: ExitStatus = first ? this.run(first, streams) : true;
    for (const [index, command] of others.entries()) {
      if (operators[index] === "&&") status = this.runAfterAnd(status, command, streams);
      else status = this.runAfterOr(status, command, streams);
    }
    return status;
  }

  private runAfterOr(left: ExitStatus, right: SyntaxNode, streams: Streams): ExitStatus {
    if (left === true) return true;
    if (left === false) return this.run(right, streams);
    return eitherSucceeds(left, this.runWhere(negate(left.condition), right, streams) ?? true);
  }

  private runAfterAnd(left: ExitStatus, right: SyntaxNode, streams: Streams): ExitStatus {
    if (left === false) return false;
    if (left === true) return this.run(right, streams);
    if (!left.isExpectedToSucceed) return bothSucceed(left, this.runWhere(left.condition, right, streams) ?? false);
    // In a chain such as `apt-get update && apt-get install cups`, the last undecided status stands for the whole.
    const status = this.run(right, streams);
    return status === true ? left : status;
  }

  /** Runs one of two parts, or each under its condition. */
  private branch(status: ExitStatus, ifMet: () => unknown, otherwise: () => unknown): void {
    if (status === true) ifMet();
    else if (status === false) otherwise();
    else {
      this.scope.target.where([status.condition], ifMet);
      this.scope.target.where([negate(status.condition)], otherwise);
    }
  }

  private runIf(node: If, streams: Streams): ExitStatus {
    const parts = [node, ...node.elif];
    const runFrom = (index: number): void => {
      const part = parts[index];
      if (part)
        this.branch(
          this.run(part.clause, streams),
          () => this.run(part.then, streams),
          () => runFrom(index + 1),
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
    const runFrom = (index: number): void => {
      const item = items[index];
      if (!item) return;
      const patterns = item.pattern.map((pattern) => pattern.value);
      const isDecided = isKnown && !patterns.some((pattern) => /[[$]/.test(pattern));
      const code = `${this.testCode(word, [value], [])} is ${patterns.join(" or ")}`;
      this.runner.noteInputs(code, expansion.inputs);
      const matches = isDecided ? patterns.some((pattern) => matchesGlob(pattern, value.text)) : undecidedStatus(code);
      this.branch(
        patterns.includes("*") || matches,
        () => this.run(item.body, streams),
        () => runFrom(index + 1),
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
    const { words, values } = expandTest(node.expression, expansion);
    const result = expansion.inputs.size === 0 ? evaluateTest(words) : undefined;
    return result ?? undecidedStatus(this.testCode(node, values, expansion.inputs));
  }
}
