// The commands that need the shell's own state: its variables, its working folder or its control flow.

import { baseName } from "../../config/catalog/file-names.js";
import { absolutePath, type Invocation, inputOf } from "../programs/invocation.js";
import { echo, printf } from "../programs/printing.js";
import { serverFileKindOf } from "../source/config-names.js";
import { MappedText } from "../source/mapped-text.js";
import { type FileLine, splitLines, textOfLines } from "../target/file-lines.js";
import { containsPlaceholder } from "../target/placeholders.js";
import { type ExitStatus, evaluateTest } from "./exit-status.js";
import { Expansion } from "./expansion.js";
import { findScript, followScript } from "./script-files.js";
import { type ExpandedCommand, printLines } from "./shell-command.js";

type BuiltIn = (invocation: Invocation, command: ExpandedCommand) => ExitStatus;

/** $NAME or ${NAME}, the two forms that envsubst replaces. */
const VARIABLE_REFERENCE = /\$(?:\{([A-Za-z_]\w*)\}|([A-Za-z_]\w*))/g;

function operandsOf({ args }: Invocation): string[] {
  return args.map(({ text }) => text).filter((text) => !text.startsWith("-"));
}

function variableNamesOf(invocation: Invocation): string[] {
  return operandsOf(invocation).filter((text) => /^\w+$/.test(text));
}

function setVariable({ shell }: ExpandedCommand, name: string, text: MappedText): void {
  shell.variables.set(name, { text, inputs: [] }, shell.target.conditions);
}

const runEcho: BuiltIn = ({ args, origin }, command) => {
  printLines(command, splitLines(echo(args, origin, command.shell.dialect)));
  return true;
};

const runPrintf: BuiltIn = ({ target, args }, command) => {
  const format = (words: readonly MappedText[]): MappedText =>
    printf(words, command.shell.dialect, target.deployment.placeholders);
  const [option, variable, ...rest] = args;
  if (option?.text === "-v") setVariable(command, variable?.text ?? "", format(rest));
  else printLines(command, splitLines(format(args)));
  return true;
};

/** True if a file is sure to exist. A config never is: a volume may hide the image's own, and scripts test for that. */
function certainlyExists({ target, workingFolder }: Invocation, written: string): boolean {
  const path = absolutePath(workingFolder, written);
  if (serverFileKindOf(path) || containsPlaceholder(baseName(path))) return false;
  return target.find(path)?.repositoryPath !== undefined;
}

const runTest: BuiltIn = (invocation, command) => {
  const written = invocation.args.map(({ text }) => text);
  const words = written.at(-1) === "]" ? written.slice(0, -1) : written;
  const isNegated = words[0] === "!";
  const [operator = "", operand = "", ...more] = isNegated ? words.slice(1) : words;
  const testsForFile = /^-[efrs]$/.test(operator) && more.length === 0;
  if (testsForFile && certainlyExists(invocation, operand)) return !isNegated;
  const outcome = command.hasInputs ? undefined : evaluateTest(words);
  return outcome ?? command.unknownStatus(false);
};

const changeFolder: BuiltIn = (invocation, { shell }) => {
  const [folder = "~"] = operandsOf(invocation);
  shell.workingFolder = absolutePath(shell.workingFolder, folder);
  return true;
};

/** Each `read` of a variable gives it another unknown value. */
const runRead: BuiltIn = (invocation, command) => {
  const { deployment } = invocation.target;
  for (const name of variableNamesOf(invocation)) {
    const code = `${name} of read ${deployment.countRead(name)}`;
    setVariable(command, name, deployment.placeholders.ofCode(code, invocation.origin));
  }
  return command.unknownStatus(false);
};

const runUnset: BuiltIn = (invocation, command) => {
  for (const name of variableNamesOf(invocation)) setVariable(command, name, MappedText.join([]));
  return true;
};

/** After a shift that may not have happened, the arguments are no longer known. */
const runShift: BuiltIn = (invocation, { run }) => {
  const [count = "1"] = operandsOf(invocation);
  const isCertain = invocation.target.conditions.length === 0;
  run.scope.args = isCertain ? run.scope.args?.slice(Number(count)) : undefined;
  return true;
};

const runEval: BuiltIn = ({ args }, { shell, streams, run }) =>
  shell.runScript(MappedText.joinWords(args), streams, run.scope.scriptName, run.scope.args);

const runExec: BuiltIn = ({ args }, command) => {
  // Without a command, exec only redirects the streams of the script.
  if (args.length === 0) return true;
  command.shell.dispatch({ ...command, words: args });
  command.run.end();
  return true;
};

/** A branch that ends in a failure deploys nothing, so the steps after it do not depend on its condition. */
const runExit: BuiltIn = (invocation, { run }) => {
  const [status = "0"] = operandsOf(invocation);
  const succeeds = status === "0";
  if (succeeds) run.end();
  return succeeds;
};

const runSource: BuiltIn = ({ args }, { shell, streams, run }) => {
  const script = findScript(shell, args[0]?.text ?? "");
  const { scriptName, args: scriptArgs } = run.scope;
  if (script) followScript(shell, script, () => shell.runScript(script.text, streams, scriptName, scriptArgs));
  return true;
};

/** envsubst is a program, but it reads the shell's variables. Its argument, if it has one, lists those to replace. */
const runEnvsubst: BuiltIn = (invocation, command) => {
  const expansion = new Expansion(command.run.scope, true);
  const listed = invocation.args.flatMap(({ text }) => text.match(/\w+/g) ?? []);
  const substitute = (line: FileLine): FileLine => {
    const text = line.text.replace(VARIABLE_REFERENCE, (match) => {
      const [reference, bracedName, plainName] = match;
      const name = bracedName ?? plainName ?? "";
      if (listed.length > 0 && !listed.includes(name)) return reference;
      const origin = line.text.originOf(match.index);
      return MappedText.implied(expansion.variable(name, origin).text, origin);
    });
    return { ...line, text };
  };
  const lines = inputOf(invocation, []).map(substitute);
  invocation.target.noteStep(textOfLines(lines), expansion.inputs);
  printLines(command, lines);
  return true;
};

export const BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  [":", () => true],
  ["true", () => true],
  ["false", () => false],
  ["echo", runEcho],
  ["printf", runPrintf],
  ["[", runTest],
  ["test", runTest],
  ["cd", changeFolder],
  ["pushd", changeFolder],
  ["read", runRead],
  ["unset", runUnset],
  ["shift", runShift],
  ["eval", runEval],
  ["exec", runExec],
  ["exit", runExit],
  ["return", runExit],
  [".", runSource],
  ["source", runSource],
  ["envsubst", runEnvsubst],
]);
