// Finds the script that a command names, on the target system or in the repository, so that the shell can follow it.

import { absolutePath } from "../programs/invocation.js";
import { configPathsIn } from "../source/config-names.js";
import { deploymentFormatOf } from "../source/file-formats.js";
import { MappedText } from "../source/mapped-text.js";
import { linesWhere } from "../target/file-lines.js";
import type { FileVersion } from "../target/file-version.js";
import type { ShellContext } from "./shell-command.js";

const SEARCH_PATH = ["/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin"];

export interface ScriptFile {
  /** The path on the target system. */
  path: string;
  version: FileVersion;
  text: MappedText;
}

/** The path of the file that a command's word names. Only an image has a search path whose files are known. */
function resolveScriptPath({ target, workingFolder }: ShellContext, word: string): string {
  const usesSearchPath = target.isImage && !word.includes("/");
  const candidates = usesSearchPath ? SEARCH_PATH.map((folder) => `${folder}/${word}`) : [];
  return candidates.find((path) => target.files.has(path)) ?? absolutePath(workingFolder, word);
}

/** The script that a shell is given, as in `sh FILE` or `. FILE`. Undefined where no such text is known. */
export function findScript(shell: ShellContext, word: string): ScriptFile | undefined {
  const { target } = shell;
  const path = resolveScriptPath(shell, word);
  const version = configPathsIn(path).length === 0 ? target.find(path) : undefined;
  if (!version) return undefined;
  const lines = linesWhere(version.lines(), target.conditions);
  const text = MappedText.join(lines.map((line) => line.text));
  const isBinary = text.text.includes("\0");
  return isBinary ? undefined : { path, version, text };
}

/** The shell script that a command starts by its name. Undefined for a program in any other language. */
export function findExecutableScript(shell: ShellContext, word: string): ScriptFile | undefined {
  // A bare word such as `install` is a program of the system, even if the repository has a file of that name.
  const namesFile = /[/.]/.test(word) || shell.target.files.has(resolveScriptPath(shell, word));
  const script = namesFile ? findScript(shell, word) : undefined;
  if (!script) return undefined;
  const { text } = script.text;
  const isOtherLanguage = text.startsWith("#!") && deploymentFormatOf(script.path, text) !== "script";
  return isOtherLanguage ? undefined : script;
}

/** Calls `run` with the name that the script has as $0, and notes that the script needs no reading of its own. */
export function followScript(shell: ShellContext, script: ScriptFile, run: (name: string) => unknown): void {
  const { target } = shell;
  const { sources, followedScripts } = target.deployment;
  const { repositoryPath } = script.version;
  const origin = script.text.originOf(0);
  if (origin >= 0 && script.text.text !== "") followedScripts.add(sources.positionOf(origin).path);
  target.scriptsRun.add(target.realPath(script.path));
  const name = repositoryPath && !target.isImage ? repositoryPath : script.path;
  shell.withinCall(repositoryPath ?? script.version, () => run(name));
}
