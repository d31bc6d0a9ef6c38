// Connects a command's standard input and output to files, here-documents and here-strings.

import type { Redirection } from "unbash";
import { writeOutput } from "../programs/file-programs.js";
import { absolutePath } from "../programs/invocation.js";
import { type FileLine, joinPartialLines, linesWhere, splitLines } from "../target/file-lines.js";
import type { ExitStatus } from "./exit-status.js";
import type { Expansion } from "./expansion.js";
import type { ScriptRun } from "./script-run.js";
import type { ShellContext } from "./shell-command.js";
import type { Streams } from "./streams.js";

/** The redirections of one command, with what is needed to expand their words. */
export interface Redirections {
  shell: ShellContext;
  run: ScriptRun;
  expansion: Expansion;
  redirects: readonly Redirection[];
}

function isStandardOutput({ descriptor, operator }: Redirection): boolean {
  const isDescriptorOne = !descriptor || (descriptor.type === "FileDescriptor" && descriptor.value === 1);
  return isDescriptorOne && /^&?>[>|&]?$/.test(operator);
}

function redirectedInput({ shell, run, expansion, redirects }: Redirections): readonly FileLine[] | undefined {
  const last = redirects.findLast(({ operator }) => operator.startsWith("<"));
  if (last?.type === "HereDoc") return splitLines(expansion.hereDocument(last));
  if (!last?.target) return undefined;
  const word = expansion.text(last.target);
  if (last.type === "HereString") return splitLines(word.wrap("", "\n"));
  return shell.target.read(absolutePath(shell.workingFolder, word.text), run.scope.source.originOf(last.pos));
}

/** Runs `body` with its streams redirected, and writes what it prints to the file that is named. */
export function runRedirected(
  redirections: Redirections,
  streams: Streams,
  body: (streams: Streams) => ExitStatus,
): ExitStatus {
  const { shell, run, expansion, redirects } = redirections;
  const input = redirectedInput(redirections) ?? streams.input;
  const redirect = redirects.findLast(isStandardOutput);
  if (redirect?.type !== "Redirect" || !redirect.target) return body({ input, output: streams.output });
  const destination = expansion.text(redirect.target).text;
  const isToDescriptor = redirect.operator === ">&" && /^[\d-]+$/.test(destination);
  // Output to another descriptor, as with >&2, reaches no config and is dropped. 1>&1 changes nothing.
  if (isToDescriptor) return body({ input, output: destination === "1" ? streams.output : [] });
  const output: FileLine[] = [];
  const status = body({ input, output });
  const lines = joinPartialLines(linesWhere(output, shell.target.conditions));
  const path = absolutePath(shell.workingFolder, destination);
  const isAppend = redirect.operator.endsWith(">>");
  writeOutput(shell.target, path, lines, run.scope.source.originOf(redirect.pos), isAppend);
  return status;
}
