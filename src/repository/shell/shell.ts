// Follows a shell script, as far as it changes files. Nothing of the script is run.
//
//   NET=192.0.2.0/24
//   [ -n "$SHARE" ] && echo "Allow $NET" >>/etc/cups/cupsd.conf
//
// Here $NET has its value, $SHARE is not known, and so `Allow 192.0.2.0/24` is appended under the condition of the
// test. script-run.ts follows the control flow and expansion.ts makes the words. Each simple command then goes to
// a function of the script, an imitation in ../programs, built-ins.ts or external-commands.ts.

import { type Assignment, type Command, parse, type Redirection, type SyntaxNode } from "unbash";
import { baseName } from "../../config/catalog/file-names.js";
import { getOrInsert } from "../../util/collections.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import type { Invocation } from "../programs/invocation.js";
import type { ShellDialect } from "../programs/printing.js";
import { imitationOf, withoutLaunchers } from "../programs/programs.js";
import { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { undecidedConditions } from "../target/conditions.js";
import { type FileLine, linesWhere } from "../target/file-lines.js";
import type { TargetSystem } from "../target/target-system.js";
import { BUILT_INS } from "./built-ins.js";
import { dialectNamedIn } from "./dialect.js";
import { type CommandOutcome, combineOutcomes, type ExitStatus, undecidedStatus } from "./exit-status.js";
import { Expansion } from "./expansion.js";
import { runExternalCommand } from "./external-commands.js";
import { runRedirected } from "./redirections.js";
import { type CommandRunner, ScriptRun } from "./script-run.js";
import { type ExpandedCommand, printLines, type ShellContext } from "./shell-command.js";
import type { Streams } from "./streams.js";
import { ShellVariables } from "./variables.js";

/** How deep scripts and functions may call each other. */
const MAX_NESTED_CALLS = 24;
/**
 * How often one command may branch on variables that have several values. Any further such variable is a placeholder.
 * The limit is below that of `runStep`, so that the edit which the command makes can still branch too.
 */
const MAX_VARIABLE_BRANCHINGS = 4;
const DECLARATIONS = ["export", "local", "declare", "readonly", "typeset"];

interface ShellFunction {
  body: SyntaxNode;
  source: MappedText;
  wasCalled: boolean;
}

export class Shell implements CommandRunner, ShellContext {
  readonly variables: ShellVariables;
  /** The current folder, or "" where it is not known. */
  workingFolder: string;
  private readonly functions: Map<string, ShellFunction>;
  /** For each test, the variables from outside on which it depends. */
  private readonly testInputs: Map<string, Set<string>>;
  /** The scripts and functions that are running. */
  private readonly calls: unknown[];

  constructor(
    readonly target: TargetSystem,
    readonly dialect: ShellDialect,
    parent?: Shell,
  ) {
    this.variables = new ShellVariables(parent?.variables);
    this.workingFolder = parent?.workingFolder ?? "";
    this.functions = new Map(parent?.functions);
    this.testInputs = parent?.testInputs ?? new Map();
    this.calls = parent?.calls ?? [];
  }

  child(dialect: ShellDialect = this.dialect): Shell {
    return new Shell(this.target, dialect, this);
  }

  /** Runs a file's script in the dialect that its first line names. `args` is undefined where they are not known. */
  runFile(script: MappedText, name: string, args?: readonly MappedText[], streams: Streams = { output: [] }): void {
    const shebang = /^#!.*/.exec(script.text)?.[0];
    const shell = this.child(shebang ? dialectNamedIn(shebang, this.target) : this.dialect);
    shell.runScript(script, streams, name, args);
    shell.runUncalledFunctions(this);
  }

  /** Runs a script in this shell. One that does not parse is a gap if it names a config. */
  runScript(
    written: MappedText,
    streams: Streams = { output: [] },
    name = "",
    args?: readonly MappedText[],
  ): ExitStatus {
    const source = written.withUnixLineEnds();
    const isTooLarge = source.text.length > LIMITS.deploymentFileBytes;
    const script = isTooLarge ? undefined : parse(source.text);
    const error = script?.errors?.[0];
    if (script && !error) return this.startRun(source, name, args).run(script, streams);
    const mention = firstMentionIn(source.text);
    if (mention === undefined) return true;
    const reason = error
      ? `It does not parse as a shell script: ${error.message}.`
      : limitExceeded(`The script is larger than ${LIMITS.deploymentFileBytes / 1024} KiB`).message;
    const offset = error ? Math.min(error.pos, source.text.length - 1) : mention;
    this.target.addGap(source.originOf(offset), { type: "failure", reason });
    this.target.evidence.push(source.text);
    return true;
  }

  /** Runs a command that is given as a list of words, as CMD ["cupsctl", "--remote-any"] is. */
  runWords(words: readonly MappedText[]): void {
    const source = MappedText.joinWords(words);
    const command = {
      shell: this,
      words,
      run: this.startRun(source, "", []),
      streams: { output: [] },
      unknownStatus: () => true,
      hasInputs: false,
    };
    this.runAndRecord(source.text, [], () => this.target.runStep(source.originOf(0), () => this.dispatch(command)));
  }

  /** Expands one word as the shell would, for a format that has the shell's variables. */
  expand(text: MappedText): MappedText[] {
    const source = text.wrap(": ", "");
    const command = parse(source.text).commands[0]?.command;
    const expansion = new Expansion(this.startRun(source, "", undefined).scope, false);
    const words = command?.type === "Command" ? command.args : [];
    return words.flatMap((word) => (word.type === "Word" ? [expansion.text(word)] : []));
  }

  defineFunction(name: string, body: SyntaxNode, { scope }: ScriptRun): void {
    this.functions.set(name, { body, source: scope.source, wasCalled: false });
  }

  noteInputs(code: string, inputs: Iterable<string>): void {
    const known = getOrInsert(this.testInputs, code, () => new Set<string>());
    for (const input of inputs) known.add(input);
  }

  runInSubshell(body: SyntaxNode, { scope }: ScriptRun, streams: Streams): ExitStatus {
    return this.child().startRun(scope.source, scope.scriptName, scope.args).run(body, streams);
  }

  runCommand(command: Command, run: ScriptRun, streams: Streams): ExitStatus {
    const { target } = this;
    const { source } = run.scope;
    const outer = target.conditions;
    const outcomes: CommandOutcome[] = [];
    target.runStep(source.originOf(command.pos), () => {
      const conditions = undecidedConditions(target.conditions, outer);
      const mayBranch = conditions.length < MAX_VARIABLE_BRANCHINGS;
      outcomes.push({ conditions, status: this.expandAndRun(command, run, streams, mayBranch) });
    });
    return combineOutcomes(outcomes, () => run.testCode(command, [], []));
  }

  redirect(
    redirects: readonly Redirection[],
    run: ScriptRun,
    streams: Streams,
    body: (streams: Streams) => ExitStatus,
    expansion = new Expansion(run.scope, true),
  ): ExitStatus {
    return runRedirected({ shell: this, run, expansion, redirects }, streams, body);
  }

  private startRun(source: MappedText, scriptName: string, args: readonly MappedText[] | undefined): ScriptRun {
    const { target, variables } = this;
    const capture = (script: SyntaxNode, scriptSource: MappedText): readonly FileLine[] => {
      const output: FileLine[] = [];
      this.child().startRun(scriptSource, scriptName, args).run(script, { output });
      return linesWhere(output, target.conditions);
    };
    return new ScriptRun(this, { target, source, variables, scriptName, args, capture });
  }

  /** A script that only defines functions is a library, whose callers we may not see. Each function may run. */
  private runUncalledFunctions(parent: Shell): void {
    for (const [name, definition] of this.functions) {
      if (definition.wasCalled || parent.functions.get(name) === definition) continue;
      const conditions = [{ code: `${name} runs`, holds: true }];
      this.target.where(conditions, () => this.callFunction(definition, "", undefined, { output: [] }));
    }
  }

  /** If `step` changes a config, its text and the variables that went into it are noted for `diff`. */
  private runAndRecord<T>(text: string, inputs: Iterable<string>, step: () => T): T {
    const { target } = this;
    const changesBefore = target.changeCount;
    target.commands.push(text);
    const result = step();
    if (target.changeCount === changesBefore) return result;
    const inputsOfTests = target.conditions.flatMap(({ code }) =>
      [...this.testInputs].filter(([test]) => code.includes(test)).flatMap(([, names]) => [...names]),
    );
    target.noteStep(text, [...inputs, ...inputsOfTests]);
    return result;
  }

  private assign({ name, value, append }: Assignment, run: ScriptRun, mayBranch: boolean): void {
    const expansion = new Expansion(run.scope, mayBranch);
    const origin = run.scope.source.originOf(value.pos);
    const previous = append ? expansion.variable(name, origin) : undefined;
    // An array becomes a placeholder. That includes its words, so a command that is given a config in it is a gap.
    const arrayPlaceholder = (elements: readonly MappedText[]): MappedText =>
      this.target.deployment.placeholders.ofCode(elements.map(({ text }) => text).join(" "), origin);
    const own =
      value.type === "Word"
        ? expansion.text(value)
        : arrayPlaceholder(value.elements.map((word) => expansion.text(word)));
    const text = previous ? MappedText.join([previous, own]) : own;
    this.variables.set(name, { text, inputs: [...expansion.inputs] }, this.target.conditions);
  }

  private expandAndRun(command: Command, run: ScriptRun, streams: Streams, mayBranch: boolean): ExitStatus {
    const isDeclaration = DECLARATIONS.includes(command.name?.text ?? "");
    for (const part of [...command.prefix, ...(isDeclaration ? command.suffix : [])])
      if (part.type === "Assignment") this.assign(part, run, mayBranch);
    if (isDeclaration) return true;
    const expansion = new Expansion(run.scope, mayBranch);
    const written = command.name ? [command.name, ...command.args] : [];
    const words = written.flatMap((word) => (word.type === "Word" ? expansion.fields(word) : []));
    const expanded = (inner: Streams): ExpandedCommand => ({
      shell: this,
      words,
      run,
      streams: inner,
      unknownStatus: (isExpectedToSucceed) =>
        undecidedStatus(run.testCode(command, words, expansion.inputs), isExpectedToSucceed),
      hasInputs: expansion.inputs.size > 0,
    });
    const bodies = command.redirects.flatMap((redirect) => (redirect.type === "HereDoc" ? [redirect.body.text] : []));
    const text = [
      ...words.map((word) => word.text),
      ...command.redirects.map((redirect) => run.scope.source.text.slice(redirect.pos, redirect.end)),
      ...bodies,
    ].join(" ");
    return this.runAndRecord(text, expansion.inputs, () =>
      this.redirect(command.redirects, run, streams, (inner) => this.dispatch(expanded(inner)), expansion),
    );
  }

  dispatch(command: ExpandedCommand): ExitStatus {
    const [first, ...args] = withoutLaunchers(command.words);
    if (!first) return true;
    const { target, workingFolder } = this;
    const name = baseName(first.text);
    const invocation: Invocation = {
      target,
      name,
      args,
      origin: first.originOf(0),
      input: command.streams.input,
      workingFolder,
    };
    const definition = this.functions.get(first.text);
    if (definition) return this.callFunction(definition, command.run.scope.scriptName, args, command.streams);
    const imitation = imitationOf(name);
    if (imitation) {
      printLines(command, imitation(invocation));
      return name === "cupsctl" ? command.unknownStatus(true) : true;
    }
    const builtIn = BUILT_INS.get(name);
    return builtIn ? builtIn(invocation, command) : runExternalCommand(first.text, invocation, command);
  }

  withinCall<T>(callee: unknown, work: () => T): T | undefined {
    // Following a call into itself would never end, and adds no step that the first call has not made.
    if (this.calls.includes(callee)) return undefined;
    if (this.calls.length >= MAX_NESTED_CALLS) throw limitExceeded(`Its calls nest more than ${MAX_NESTED_CALLS} deep`);
    this.calls.push(callee);
    try {
      return work();
    } finally {
      this.calls.pop();
    }
  }

  private callFunction(
    definition: ShellFunction,
    scriptName: string,
    args: readonly MappedText[] | undefined,
    streams: Streams,
  ): ExitStatus {
    definition.wasCalled = true;
    const run = this.startRun(definition.source, scriptName, args);
    const status = this.withinCall(definition, () => run.run(definition.body, streams)) ?? true;
    // A function with a `return` in it is a test of its own.
    const hasReturn = /\breturn\b/.test(definition.source.text.slice(definition.body.pos, definition.body.end));
    const call = [this.nameOf(definition), ...(args ?? []).map(({ text }) => text)].join(" ");
    return hasReturn ? undecidedStatus(this.target.deployment.placeholders.reveal(call)) : status;
  }

  private nameOf(definition: ShellFunction): string {
    return [...this.functions].find(([, candidate]) => candidate === definition)?.[0] ?? "";
  }
}
