// The control flow of one script or function: lists, pipes, && and ||, and exit. compound-commands.ts has if, case
// and for, and shell.ts runs the simple commands.

import {
  type AndOr,
  type Command,
  forEachChild,
  type Pipeline,
  type Redirected,
  type Redirection,
  type SyntaxNode,
} from "unbash";
import type { MappedText } from "../source/mapped-text.js";
import {
  asOneCondition,
  type Condition,
  type Conditions,
  combineConditions,
  negate,
  undecidedConditions,
} from "../target/conditions.js";
import { linesWhere } from "../target/file-lines.js";
import type { RunningScript } from "./compound-commands.js";
import { runCase, runFor, runIf, runTestCommand } from "./compound-commands.js";
import { bothSucceed, type ExitStatus, eitherSucceeds, negateStatus, undecidedStatus } from "./exit-status.js";
import type { ExpansionScope } from "./expansion.js";
import type { Streams } from "./streams.js";

/** The shell, as the control flow needs it: it runs the simple commands, and holds the functions. */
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

export class ScriptRun implements RunningScript {
  /** The conditions under which the script is still running, after an `exit` in some of its branches. */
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

  /**
   * The `code` for a test's Condition: its source text, and the values that it reads where the source does not show
   * them, as in `[ -f "$A" ] with /tmp/a`. Two tests are taken to have the same outcome only if this is equal.
   */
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

  noteInputs(code: string, inputs: Iterable<string>): void {
    this.runner.noteInputs(code, inputs);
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
        return runIf(this, node, streams);
      case "Case":
        return runCase(this, node, streams);
      case "For":
        return runFor(this, node, streams);
      case "While":
        this.run(node.clause, streams);
        return this.runUnknownLoop(`${node.kind} ${this.testCode(node.clause, [], [])}`, node.body, streams);
      case "ArithmeticFor":
      case "Select":
        return this.runUnknownLoop("the loop runs", node.body, streams);
      case "TestCommand":
        return runTestCommand(this, node);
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
}
