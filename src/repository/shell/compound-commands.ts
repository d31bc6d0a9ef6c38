// Follows if, case, for and [[ ]]. Where a test cannot be decided, each branch runs under its own condition.

import type { Case, For, If, SyntaxNode, TestCommand } from "unbash";
import { matchesGlob } from "../programs/globs.js";
import type { MappedText } from "../source/mapped-text.js";
import { negate } from "../target/conditions.js";
import { containsPlaceholder } from "../target/placeholders.js";
import type { ExitStatus } from "./exit-status.js";
import { evaluateTest, undecidedStatus } from "./exit-status.js";
import type { ExpansionScope } from "./expansion.js";
import { Expansion } from "./expansion.js";
import type { Streams } from "./streams.js";
import { expandTest } from "./test-expression.js";

/** The part of a `ScriptRun` that a compound command uses. */
export interface RunningScript {
  readonly scope: ExpansionScope;
  run(node: SyntaxNode, streams: Streams): ExitStatus;
  testCode(node: { pos: number; end: number }, values: readonly MappedText[], inputs: Iterable<string>): string;
  /** Notes the variables from outside on which a test depends. */
  noteInputs(code: string, inputs: Iterable<string>): void;
}

/** Runs `ifMet` or `otherwise`, as `status` decides. If it is undecided, runs each under its condition. */
function branch(script: RunningScript, status: ExitStatus, ifMet: () => unknown, otherwise: () => unknown): void {
  if (status === true) ifMet();
  else if (status === false) otherwise();
  else {
    script.scope.target.where([status.condition], ifMet);
    script.scope.target.where([negate(status.condition)], otherwise);
  }
}

export function runIf(script: RunningScript, node: If, streams: Streams): ExitStatus {
  const parts = [node, ...node.elif];
  const runFrom = (index: number): void => {
    const part = parts[index];
    if (part)
      branch(
        script,
        script.run(part.clause, streams),
        () => script.run(part.then, streams),
        () => runFrom(index + 1),
      );
    else if (node.else) script.run(node.else, streams);
  };
  runFrom(0);
  return true;
}

export function runCase(script: RunningScript, { word, items }: Case, streams: Streams): ExitStatus {
  const expansion = new Expansion(script.scope, false);
  const value = expansion.text(word);
  const isKnown = !containsPlaceholder(value.text) && expansion.inputs.size === 0;
  const runFrom = (index: number): void => {
    const item = items[index];
    if (!item) return;
    const patterns = item.pattern.map((pattern) => pattern.value);
    const isDecided = isKnown && !patterns.some((pattern) => /[[$]/.test(pattern));
    const code = `${script.testCode(word, [value], [])} is ${patterns.join(" or ")}`;
    script.noteInputs(code, expansion.inputs);
    const matches = isDecided ? patterns.some((pattern) => matchesGlob(pattern, value.text)) : undecidedStatus(code);
    branch(
      script,
      patterns.includes("*") || matches,
      () => script.run(item.body, streams),
      () => runFrom(index + 1),
    );
  };
  runFrom(0);
  return true;
}

export function runFor(script: RunningScript, { name, wordlist, body }: For, streams: Streams): ExitStatus {
  const { variables, target, args } = script.scope;
  const expansion = new Expansion(script.scope, false);
  const values = wordlist?.flatMap((word) => expansion.fields(word)) ?? args ?? [expansion.variable("@", 0)];
  for (const text of values) {
    variables.set(name.text, { text, inputs: [...expansion.inputs] }, target.conditions);
    script.run(body, streams);
  }
  return true;
}

export function runTestCommand(script: RunningScript, node: TestCommand): ExitStatus {
  const expansion = new Expansion(script.scope, false);
  const { words, values } = expandTest(node.expression, expansion);
  const result = expansion.inputs.size === 0 ? evaluateTest(words) : undefined;
  return result ?? undecidedStatus(script.testCode(node, values, expansion.inputs));
}
