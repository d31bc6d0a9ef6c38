// Follows a shell script, as far as it changes files. Nothing of the script is run.
//
//   NET=192.0.2.0/24
//   [ -n "$SHARE" ] && echo "Allow $NET" >>/etc/cups/cupsd.conf
//
// Here $NET has its value, $SHARE is not known, and so `Allow 192.0.2.0/24` is appended under the condition of the
// test. expansion.ts makes words, script-run.ts follows the control flow, and ../programs imitates the commands.

import { type Assignment, type Command, parse, type Redirection, type SyntaxNode } from "unbash";
import { baseName } from "../../config/catalog/file-names.js";
import { getOrInsert } from "../../util/collections.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import { writeOutput } from "../programs/file-programs.js";
import { grepFinds } from "../programs/grep.js";
import { absolutePath, type Invocation, inputOf } from "../programs/invocation.js";
import { otherProgram } from "../programs/other-programs.js";
import { echo, printf, type ShellDialect } from "../programs/printing.js";
import { imitationOf, isShell, placeOfInnerCommand, withoutLaunchers } from "../programs/programs.js";
import { configPathsIn, serverFileKindOf } from "../source/config-names.js";
import { deploymentFormatOf } from "../source/file-formats.js";
import { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { type Condition, stillOpen } from "../target/conditions.js";
import {
  type FileLine,
  joinPartialLines,
  linesWhere,
  splitLines,
  textOfLines,
  withConditions,
} from "../target/file-lines.js";
import { hasUnknown } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";
import { type ExitStatus, evaluateTest, openStatus } from "./exit-status.js";
import { Expansion } from "./expansion.js";
import { type CommandRunner, ScriptRun, type Streams } from "./script-run.js";
import { ShellVariables } from "./variables.js";

/** Of scripts and functions that run each other. */
const MOST_NESTED_CALLS = 24;
/** Commands whose status is their purpose, so that what follows them after && may well not run. */
const TESTS =
  /^(?:e?grep|command|which|type|hash|id|getent|pgrep|pidof|cmp|diff|dpkg(?:-query)?|rpm|systemctl|lpstat|ping|nc|mountpoint|bashio::.*)$/;
const DECLARATIONS = ["export", "local", "declare", "readonly", "typeset"];
const SEARCH_PATH = ["/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin"];

interface ShellFunction {
  body: SyntaxNode;
  source: MappedText;
  wasCalled: boolean;
}

/** A command with its words expanded. */
interface ExpandedCommand {
  words: readonly MappedText[];
  run: ScriptRun;
  streams: Streams;
  /** The status of the command as a test whose outcome is not known. */
  open(isExpected: boolean): ExitStatus;
  /** Whether a word depends on a variable that may be set from outside. */
  hasInputs: boolean;
}

/** The dialect of /bin/sh, which is dash on Debian and Ubuntu. */
export function systemDialect({ releaseName, release }: TargetSystem): ShellDialect {
  if (/^(?:debian|ubuntu)/.test(release.name)) return "dash";
  return releaseName === undefined || /^\d/.test(release.name) ? "unknown" : "bash";
}

function isStandardOutput({ descriptor, operator }: Redirection): boolean {
  const isFirst = !descriptor || (descriptor.type === "FileDescriptor" && descriptor.value === 1);
  return isFirst && /^&?>[>|&]?$/.test(operator);
}

export class Shell implements CommandRunner {
  readonly variables: ShellVariables;
  /** "" where it is not known. */
  workingFolder: string;
  private readonly functions: Map<string, ShellFunction>;
  /** For each test, the variables from outside on which it depends. */
  private readonly testInputs: Map<string, Set<string>>;
  /** The scripts and functions that are running. */
  private readonly calls: unknown[];

  constructor(
    readonly target: TargetSystem,
    private readonly dialect: ShellDialect,
    parent?: Shell,
  ) {
    this.variables = new ShellVariables(parent?.variables);
    this.workingFolder = parent?.workingFolder ?? "";
    this.functions = new Map(parent?.functions);
    this.testInputs = parent?.testInputs ?? new Map();
    this.calls = parent?.calls ?? [];
  }

  /** Runs a file's script in the dialect that its first line names. `args` is undefined where they are not known. */
  runFile(script: MappedText, name: string, args?: readonly MappedText[], streams: Streams = { output: [] }): void {
    const shebang = /^#!.*/.exec(script.text)?.[0];
    const named = shebang && (/\b(?:bash|zsh|ksh)/.test(shebang) ? "bash" : systemDialect(this.target));
    const shell = new Shell(this.target, named || this.dialect, this);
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
    const source = written.replace(/\r(?=\n)/g, () => "");
    const isTooLarge = source.text.length > LIMITS.deploymentFileBytes;
    const script = isTooLarge ? undefined : parse(source.text);
    const error = script?.errors?.[0];
    if (script && !error) return this.startRun(source, name, args).run(script, streams);
    const mention = firstMentionIn(source.text);
    const reason = error
      ? `It does not parse as a shell script: ${error.message}.`
      : limitExceeded(`The script is larger than ${LIMITS.deploymentFileBytes / 1024} KiB`).message;
    if (mention === undefined) return true;
    this.target.addGap(source.originOf(error ? Math.min(error.pos, source.text.length - 1) : mention), {
      type: "failure",
      reason,
    });
    this.target.evidence.push(source.text);
    return true;
  }

  /** Runs a command that is given as a list of words, as CMD ["cupsctl", "--remote-any"] is. */
  runWords(words: readonly MappedText[]): void {
    const source = MappedText.join(words.map((word) => word.between("", " ")));
    const command = {
      words,
      run: this.startRun(source, "", []),
      streams: { output: [] },
      open: () => true,
      hasInputs: false,
    };
    this.recordingEffects(source.text, [], () => this.target.runStep(source.originOf(0), () => this.dispatch(command)));
  }

  /** Expands one word as the shell would, for a format that has the shell's variables. */
  expand(text: MappedText): MappedText[] {
    const source = text.between(": ", "");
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
    return new Shell(this.target, this.dialect, this)
      .startRun(scope.source, scope.scriptName, scope.args)
      .run(body, streams);
  }

  runCommand(command: Command, run: ScriptRun, streams: Streams): ExitStatus {
    const { target } = this;
    const { source } = run.scope;
    const outer = target.conditions;
    const outcomes: { own: readonly Condition[]; status: ExitStatus }[] = [];
    target.runStep(source.originOf(command.pos), () => {
      const own = stillOpen(target.conditions, outer);
      const status = this.expandAndRun(command, run, streams, own.length < target.mostOpenVariables);
      outcomes.push({ own, status });
    });
    const [first, second] = outcomes;
    if (!first || outcomes.every(({ status }) => status === first.status)) return first?.status ?? true;
    // A test that ran once for each way of one condition, and gave both answers, is that condition.
    const succeeding = outcomes.find(({ status }) => status === true);
    const isDecidedByOne = outcomes.length === 2 && [first, second].some((one) => one?.status === false);
    if (isDecidedByOne && succeeding?.own[0]) return { condition: succeeding.own[0] };
    const isExpected = outcomes.every(({ status }) => status === true || (status !== false && status.isExpected));
    return openStatus(run.testCode(command, [], []), isExpected);
  }

  redirect(
    redirects: readonly Redirection[],
    run: ScriptRun,
    streams: Streams,
    body: (streams: Streams) => ExitStatus,
    expansion = new Expansion(run.scope, true),
  ): ExitStatus {
    const { target } = this;
    const input = this.redirectedInput(redirects, expansion, run) ?? streams.input;
    const redirect = redirects.findLast(isStandardOutput);
    if (redirect?.type !== "Redirect" || !redirect.target) return body({ input, output: streams.output });
    const destination = expansion.text(redirect.target).text;
    // >&2 sends the output to where no file of ours gets it. 1>&1 changes nothing.
    if (redirect.operator === ">&" && /^[\d-]+$/.test(destination))
      return body({ input, output: destination === "1" ? streams.output : [] });
    const output: FileLine[] = [];
    const status = body({ input, output });
    const lines = joinPartialLines(linesWhere(output, target.conditions));
    const origin = run.scope.source.originOf(redirect.pos);
    writeOutput(target, absolutePath(this.workingFolder, destination), lines, origin, redirect.operator.endsWith(">>"));
    return status;
  }

  private startRun(source: MappedText, scriptName: string, args: readonly MappedText[] | undefined): ScriptRun {
    const { target, variables } = this;
    const capture = (script: SyntaxNode, scriptSource: MappedText): readonly FileLine[] => {
      const output: FileLine[] = [];
      new Shell(target, this.dialect, this).startRun(scriptSource, scriptName, args).run(script, { output });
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

  private redirectedInput(
    redirects: readonly Redirection[],
    expansion: Expansion,
    { scope }: ScriptRun,
  ): readonly FileLine[] | undefined {
    const last = redirects.findLast(({ operator }) => operator.startsWith("<"));
    if (last?.type === "HereDoc") return splitLines(expansion.hereDocument(last));
    if (!last?.target) return undefined;
    const text = expansion.text(last.target);
    if (last.type === "HereString") return splitLines(text.between("", "\n"));
    return this.target.read(absolutePath(this.workingFolder, text.text), scope.source.originOf(last.pos));
  }

  /** If `step` changes a config, its text and the variables that went into it are noted for `diff`. */
  private recordingEffects<T>(text: string, inputs: Iterable<string>, step: () => T): T {
    const { target } = this;
    const effectsBefore = target.effects;
    target.commands.push(text);
    const result = step();
    if (target.effects === effectsBefore) return result;
    const ofTests = target.conditions.flatMap(({ code }) =>
      [...this.testInputs].filter(([test]) => code.includes(test)).flatMap(([, names]) => [...names]),
    );
    target.noteStep(text, [...inputs, ...ofTests]);
    return result;
  }

  private assign({ name, value, append }: Assignment, run: ScriptRun, mayFork: boolean): void {
    const expansion = new Expansion(run.scope, mayFork);
    const origin = run.scope.source.originOf(value.pos);
    const previous = append ? expansion.variable(name, origin) : undefined;
    // An array is not followed. Its placeholder has its words, so that the net sees a config among them.
    const ofArray = (elements: readonly MappedText[]): MappedText =>
      this.target.deployment.placeholders.ofCode(elements.map(({ text }) => text).join(" "), origin);
    const own =
      value.type === "Word" ? expansion.text(value) : ofArray(value.elements.map((word) => expansion.text(word)));
    const text = previous ? MappedText.join([previous, own]) : own;
    this.variables.set(name, { text, inputs: [...expansion.inputs] }, this.target.conditions);
  }

  private expandAndRun(command: Command, run: ScriptRun, streams: Streams, mayFork: boolean): ExitStatus {
    const isDeclaration = DECLARATIONS.includes(command.name?.text ?? "");
    for (const part of [...command.prefix, ...(isDeclaration ? command.suffix : [])])
      if (part.type === "Assignment") this.assign(part, run, mayFork);
    if (isDeclaration) return true;
    const expansion = new Expansion(run.scope, mayFork);
    const written = command.name ? [command.name, ...command.args] : [];
    const words = written.flatMap((word) => (word.type === "Word" ? expansion.fields(word) : []));
    const expanded = (inner: Streams): ExpandedCommand => ({
      words,
      run,
      streams: inner,
      open: (isExpected) => openStatus(run.testCode(command, words, expansion.inputs), isExpected),
      hasInputs: expansion.inputs.size > 0,
    });
    const bodies = command.redirects.flatMap((one) => (one.type === "HereDoc" ? [one.body.text] : []));
    const text = [
      ...words.map((word) => word.text),
      ...command.redirects.map((one) => run.scope.source.text.slice(one.pos, one.end)),
      ...bodies,
    ].join(" ");
    return this.recordingEffects(text, expansion.inputs, () =>
      this.redirect(command.redirects, run, streams, (inner) => this.dispatch(expanded(inner)), expansion),
    );
  }

  private print({ streams }: ExpandedCommand, lines: readonly FileLine[]): true {
    for (const line of withConditions(lines, this.target.conditions)) streams.output.push(line);
    return true;
  }

  private dispatch(command: ExpandedCommand): ExitStatus {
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
      this.print(command, imitation(invocation));
      return name === "cupsctl" ? command.open(true) : true;
    }
    return this.runBuiltIn(invocation, command) ?? this.runProgram(first, invocation, command);
  }

  /** Undefined for a command that is not one of the shell's own. */
  private runBuiltIn(invocation: Invocation, command: ExpandedCommand): ExitStatus | undefined {
    const { target, name, args, origin } = invocation;
    const { placeholders } = target.deployment;
    const { run, streams } = command;
    const operands = args.map(({ text }) => text).filter((text) => !text.startsWith("-"));
    switch (name) {
      case ":":
      case "true":
      case "false":
        return name !== "false";
      case "echo":
        return this.print(command, splitLines(echo(args, origin, this.dialect)));
      case "printf":
        if (args[0]?.text !== "-v") return this.print(command, splitLines(printf(args, this.dialect, placeholders)));
        this.variables.set(
          args[1]?.text ?? "",
          { text: printf(args.slice(2), this.dialect, placeholders), inputs: [] },
          target.conditions,
        );
        return true;
      case "[":
      case "test":
        return this.test(invocation, command);
      case "cd":
      case "pushd":
        this.workingFolder = absolutePath(this.workingFolder, operands[0] ?? "~");
        return true;
      case "read":
      case "unset":
        for (const variable of operands.filter((text) => /^\w+$/.test(text))) {
          const text = placeholders.ofCode(`${variable} of ${name} ${target.deployment.countRead(variable)}`, origin);
          this.variables.set(
            variable,
            { text: name === "unset" ? MappedText.join([]) : text, inputs: [] },
            target.conditions,
          );
        }
        return name === "unset" || command.open(false);
      case "shift":
        run.scope.args = target.conditions.length === 0 ? run.scope.args?.slice(Number(operands[0] ?? 1)) : undefined;
        return true;
      case "eval":
        return this.runScript(
          MappedText.join(args.map((word) => word.between("", " "))),
          streams,
          run.scope.scriptName,
          run.scope.args,
        );
      case "exec":
        if (args.length > 0) this.dispatch({ ...command, words: args });
        if (args.length > 0) run.end();
        return true;
      case "exit":
      case "return":
        // A way that ends in a failure deploys nothing, so what follows it does not depend on it.
        if ((operands[0] ?? "0") === "0") run.end();
        return (operands[0] ?? "0") === "0";
      case ".":
      case "source":
        this.followScript(args[0]?.text ?? "", (script) =>
          this.runScript(script, streams, run.scope.scriptName, run.scope.args),
        );
        return true;
      case "envsubst":
        return this.print(command, this.substituteVariables(invocation, run));
      default:
        return undefined;
    }
  }

  private test({ args, workingFolder }: Invocation, command: ExpandedCommand): ExitStatus {
    const words = args.map(({ text }) => text).filter((text, at) => text !== "]" || at < args.length - 1);
    const isNegated = words[0] === "!";
    const [operator = "", written = "", ...more] = isNegated ? words.slice(1) : words;
    const path = absolutePath(workingFolder, written);
    // A volume may hide a config that the image has, and scripts test for just that.
    const isThere =
      /^-[efrs]$/.test(operator) && more.length === 0 && !serverFileKindOf(path) && this.isCertainlyThere(path);
    if (isThere) return !isNegated;
    return (command.hasInputs ? undefined : evaluateTest(words)) ?? command.open(false);
  }

  private isCertainlyThere(path: string): boolean {
    return !hasUnknown(baseName(path)) && this.target.find(path)?.repositoryPath !== undefined;
  }

  private substituteVariables(invocation: Invocation, { scope }: ScriptRun): FileLine[] {
    const expansion = new Expansion(scope, true);
    const listed = invocation.args.flatMap(({ text }) => text.match(/\w+/g) ?? []);
    const substitute = (line: FileLine): FileLine => ({
      ...line,
      text: line.text.replace(
        /\$(?:\{([A-Za-z_]\w*)\}|([A-Za-z_]\w*))/g,
        ({ 0: whole, 1: braced, 2: plain, index }) => {
          const variable = braced ?? plain ?? "";
          const origin = line.text.originOf(index);
          if (listed.length > 0 && !listed.includes(variable)) return whole;
          return MappedText.implied(expansion.variable(variable, origin).text, origin);
        },
      ),
    });
    const lines = inputOf(invocation, []).map(substitute);
    this.target.noteStep(textOfLines(lines), expansion.inputs);
    return lines;
  }

  private withinCall<T>(callee: unknown, work: () => T): T | undefined {
    // Following a call into itself would never end, and adds no step that the first call has not made.
    if (this.calls.includes(callee)) return undefined;
    if (this.calls.length >= MOST_NESTED_CALLS)
      throw limitExceeded(`Its calls nest more than ${MOST_NESTED_CALLS} deep`);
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
    return hasReturn ? openStatus(this.target.deployment.placeholders.reveal(call)) : status;
  }

  private nameOf(definition: ShellFunction): string {
    return [...this.functions].find(([, one]) => one === definition)?.[0] ?? "";
  }

  /** Calls `run` with the text of a script that the system or the repository has. Gives whether there is one. */
  private followScript(
    written: string,
    run: (script: MappedText, path: string) => unknown,
    needsShebang = false,
  ): boolean {
    const { target } = this;
    const onPath = written.includes("/") || !target.isImage ? [] : SEARCH_PATH.map((folder) => `${folder}/${written}`);
    const path = onPath.find((one) => target.files.has(one)) ?? absolutePath(this.workingFolder, written);
    const isNamedAsFile = written.includes("/") || written.includes(".") || target.files.has(path) || !needsShebang;
    const version = isNamedAsFile && configPathsIn(path).length === 0 ? target.find(path) : undefined;
    if (!version) return false;
    const script = MappedText.join(linesWhere(version.lines(), target.conditions).map(({ text }) => text));
    if (needsShebang && deploymentFormatOf(path, script.text) !== "script" && script.text.startsWith("#!"))
      return false;
    if (script.text.includes("\0")) return false;
    const origin = script.originOf(0);
    if (origin >= 0 && script.text !== "")
      target.deployment.followedScripts.add(target.deployment.sources.positionOf(origin).path);
    target.scriptsRun.add(target.realPath(path));
    this.withinCall(version.repositoryPath ?? version, () =>
      run(script, version.repositoryPath && !target.isImage ? version.repositoryPath : path),
    );
    return true;
  }

  private runShell({ name, args, input }: Invocation, { streams }: ExpandedCommand): boolean {
    const inner = new Shell(this.target, /^(?:bash|zsh|ksh)$/.test(name) ? "bash" : systemDialect(this.target), this);
    const flag = args.findIndex(({ text }) => /^(?:-\w*c|--command)$/.test(text));
    const inline = flag < 0 ? undefined : args[flag + 1];
    const [file, ...rest] = args.filter(({ text }) => !/^[-+]|^pipefail$/.test(text));
    const takesFile = file !== undefined && name !== "su" && name !== "runuser";
    if (inline) inner.runScript(inline, streams, args[flag + 2]?.text, args.slice(flag + 3));
    else if (takesFile)
      return this.followScript(file.text, (script, path) =>
        inner.runFile(
          script.replace(/^#!/g, () => "# "),
          path,
          rest,
          streams,
        ),
      );
    else if (input) inner.runScript(MappedText.join(input.map(({ text }) => text)), { output: streams.output });
    return true;
  }

  private runProgram(first: MappedText, invocation: Invocation, command: ExpandedCommand): ExitStatus {
    const { name, args } = invocation;
    const runOwnScript = (script: MappedText, path: string): void => this.runFile(script, path, args, command.streams);
    const wasFollowed = isShell(name)
      ? this.runShell(invocation, command)
      : this.followScript(first.text, runOwnScript, true);
    if (wasFollowed) return command.open(true);
    const inner = placeOfInnerCommand(args);
    const isLookup = /^(?:which|type|command|hash|man|apt|apk|dnf|yum)/.test(name);
    if (inner !== undefined && !isLookup) return this.dispatch({ ...command, words: args.slice(inner) });
    const found = name === "grep" ? grepFinds(invocation) : undefined;
    this.print(command, otherProgram(invocation));
    return found ?? command.open(!TESTS.test(name));
  }
}
