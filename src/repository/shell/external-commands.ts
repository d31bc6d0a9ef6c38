// The programs that have no imitation: another shell, ssh, a script of the repository, or any other program.

import { grepFinds } from "../programs/grep.js";
import { type Invocation, parseArguments } from "../programs/invocation.js";
import { otherProgram } from "../programs/other-programs.js";
import { indexOfInnerCommand, isShell } from "../programs/programs.js";
import { MappedText } from "../source/mapped-text.js";
import { dialectNamedIn } from "./dialect.js";
import type { ExitStatus } from "./exit-status.js";
import { findExecutableScript, findScript, followScript } from "./script-files.js";
import { type ExpandedCommand, printLines } from "./shell-command.js";

/** Commands whose status is their purpose, so that what follows them after && may well not run. */
const TEST_PROGRAMS =
  /^(?:e?grep|command|which|type|hash|id|getent|pgrep|pidof|cmp|diff|dpkg(?:-query)?|rpm|systemctl|lpstat|ping|nc|mountpoint|bashio::.*)$/;
/** Programs that take the name of another program without starting it. */
const LOOKUP_PROGRAMS = /^(?:which|type|command|hash|man|apt|apk|dnf|yum)/;
const SSH_OPTIONS_WITH_VALUE = [..."BbcDEeFIiJLlmOopQRSWw"].map((letter) => `-${letter}`);

/** Follows `sh -c SCRIPT`, `sh FILE` or a script on standard input. False where the file is not known. */
function followShell({ name, args, input, target }: Invocation, { shell, streams }: ExpandedCommand): boolean {
  const child = shell.child(dialectNamedIn(name, target));
  const flagIndex = args.findIndex(({ text }) => /^(?:-\w*c|--command)$/.test(text));
  const [inlineScript, scriptName, ...inlineArgs] = flagIndex < 0 ? [] : args.slice(flagIndex + 1);
  if (inlineScript) {
    child.runScript(inlineScript, streams, scriptName?.text, inlineArgs);
    return true;
  }
  const [file, ...fileArgs] = args.filter(({ text }) => !/^[-+]|^pipefail$/.test(text));
  const takesUserName = name === "su" || name === "runuser";
  if (file && !takesUserName) {
    const script = findScript(shell, file.text);
    if (!script) return false;
    // The shell that is named runs the file, whichever shell its first line asks for.
    const text = script.text.replace(/^#!/g, () => "# ");
    followScript(shell, script, (path) => child.runFile(text, path, fileArgs, streams));
    return true;
  }
  if (input) child.runScript(MappedText.join(input.map(({ text }) => text)), { output: streams.output });
  return true;
}

/** ssh joins the words after the host, and the host's shell reads them. Without words it reads standard input. */
function followSsh({ args, input }: Invocation, { shell, streams }: ExpandedCommand): boolean {
  const hostIndex = args.findIndex((_, index) => {
    const { operands } = parseArguments(args.slice(0, index + 1), SSH_OPTIONS_WITH_VALUE);
    return operands.length > 0;
  });
  if (hostIndex < 0) return false;
  const words = args.slice(hostIndex + 1);
  const remoteShell = shell.child("bash");
  remoteShell.workingFolder = "";
  if (words.length > 0) remoteShell.runScript(MappedText.joinWords(words), streams);
  else if (input) remoteShell.runScript(MappedText.join(input.map(({ text }) => text)), { output: streams.output });
  return true;
}

function followOwnScript(program: string, { args }: Invocation, { shell, streams }: ExpandedCommand): boolean {
  const script = findExecutableScript(shell, program);
  if (script) followScript(shell, script, (path) => shell.runFile(script.text, path, args, streams));
  return script !== undefined;
}

/** Follows the shell code that a program runs. False where it runs none that is known. */
function followShellCode(program: string, invocation: Invocation, command: ExpandedCommand): boolean {
  if (isShell(invocation.name)) return followShell(invocation, command);
  if (invocation.name === "ssh") return followSsh(invocation, command);
  return followOwnScript(program, invocation, command);
}

/** `program` is the command's first word as it was written, with its folder. */
export function runExternalCommand(program: string, invocation: Invocation, command: ExpandedCommand): ExitStatus {
  const { name, args } = invocation;
  if (followShellCode(program, invocation, command)) return command.unknownStatus(true);
  const innerStart = LOOKUP_PROGRAMS.test(name) ? undefined : indexOfInnerCommand(args);
  if (innerStart !== undefined) return command.shell.dispatch({ ...command, words: args.slice(innerStart) });
  const knownStatus = name === "grep" ? grepFinds(invocation) : undefined;
  printLines(command, otherProgram(invocation));
  return knownStatus ?? command.unknownStatus(!TEST_PROGRAMS.test(name));
}
