// Finds the command that starts cupsd in a unit's ExecStart or an image's command, and reads its flags.
// For example, ["sh", "-c", "cd /app && exec cupsd -fc a.conf"] starts cupsd with the config /app/a.conf.

import { baseName } from "../../config/catalog/file-names.js";
import { type Environment, UNKNOWN } from "./environment.js";
import { followLinks } from "./root.js";
import { expandCommand, simpleCommandsOf } from "./shell-script.js";

export interface Command {
  /** The path of cupsd, then its arguments. */
  words: readonly string[];
  workingFolder: string;
}

export interface Flags {
  /** The letters of all flags, such as "fc". Includes UNKNOWN if a word is not known. */
  letters: string;
  /** The absolute path that -c gives. */
  config?: string;
  /** The absolute path that -s gives. */
  cupsFiles?: string;
}

const SHELL = /^(?:ba|da|a|z|k)?sh$/;
/** A shell's -c, perhaps joined with other flags, as in -ec. */
const SCRIPT_FLAG = /^-[a-z]*c[a-z]*$/;
/** Programs that run the command in their arguments. */
const WRAPPER = /^(?:exec|command|env|nohup|nice|setsid|sudo|gosu|su-exec|tini|dumb-init)$/;
const ASSIGNMENT = /^\w+=/;

export function nameAndValue(assignment: string): [name: string, value: string] {
  const [name = "", value = ""] = assignment.split(/=(.*)/s);
  return [name, value];
}

function inFolder(folder: string, path: string): string {
  return path.startsWith("/") ? path : `${folder}/${path}`;
}

/** The last command of a script that starts cupsd. The script's own assignments and `cd` are followed. */
function commandInScript(script: string, startEnvironment: Environment, startFolder: string): Command | undefined {
  const environment = new Map(startEnvironment);
  let workingFolder = startFolder;
  let found: Command | undefined;
  for (const command of simpleCommandsOf(script)) {
    const words = expandCommand(command, environment);
    const [first = "", second = UNKNOWN] = words;
    if (first === "cd") workingFolder = inFolder(workingFolder, second);
    const setsVariables = first === "export" || words.every((word) => ASSIGNMENT.test(word));
    if (setsVariables) for (const word of words) environment.set(...nameAndValue(word));
    const program = baseName(words.find((word) => !ASSIGNMENT.test(word)) ?? "");
    if (program === "cupsd" || WRAPPER.test(program) || SHELL.test(program))
      found = cupsdCommandIn(words, environment, workingFolder) ?? found;
  }
  return found;
}

/**
 * Finds cupsd's own command among the words. Undefined if they do not show that they start cupsd. An entrypoint is
 * assumed to run its arguments.
 */
export function cupsdCommandIn(
  words: readonly string[],
  environment: Environment,
  workingFolder: string,
): Command | undefined {
  const shellAt = words.findIndex((word) => SHELL.test(baseName(word)));
  const scriptFlagAt = words.findIndex((word, at) => at > shellAt && SCRIPT_FLAG.test(word));
  const cupsdAt = words.findIndex((word) => baseName(word) === "cupsd");
  // In `sh entrypoint.sh cupsd -c FILE`, the -c is cupsd's own.
  const runsScript = shellAt >= 0 && scriptFlagAt >= 0 && (cupsdAt < 0 || cupsdAt > scriptFlagAt);
  if (runsScript) return commandInScript(words[scriptFlagAt + 1] ?? "", environment, workingFolder);
  if (cupsdAt < 0) return undefined;
  const command = { words: words.slice(cupsdAt), workingFolder };
  const onlyTests = flagsOf(command).letters.includes("t");
  return onlyTests ? undefined : command;
}

/** Reads cupsd's flags, which can be joined, as in -fc FILE. */
export function flagsOf({ words, workingFolder }: Command): Flags {
  const flags: Flags = { letters: "" };
  const rest = words.slice(1);
  const nextPath = (): string => {
    const path = inFolder(workingFolder, rest.shift() ?? UNKNOWN);
    // With no links to follow, this only resolves "." and "..".
    return followLinks(path, () => undefined) as string;
  };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word.includes(UNKNOWN)) flags.letters += UNKNOWN;
    if (!word.startsWith("-")) continue;
    for (const letter of word.slice(1)) {
      flags.letters += letter;
      if (letter === "c") flags.config = nextPath();
      if (letter === "s") flags.cupsFiles = nextPath();
    }
  }
  return flags;
}
