// The command that starts cupsd, as a shell or a container's runtime would pass it on.

import { parse as parseShell } from "shell-quote";
import { baseName } from "../../config/catalog/file-names.js";
import { followLinks } from "./root.js";

/** Stands in a word for what only the running machine knows. */
export const UNKNOWN = "\0";

export type Environment = ReadonlyMap<string, string>;

export interface Command {
  /** From cupsd's own name on. */
  words: readonly string[];
  workingFolder: string;
}

export interface Flags {
  letters: string;
  config?: string;
  cupsFiles?: string;
}

const SHELL = /^(?:ba|da|a|z|k)?sh$/;
/** What runs the command that follows it. */
const WRAPPER = /^(?:exec|command|env|nohup|nice|setsid|sudo|gosu|su-exec|tini|dumb-init|if|then|else|do|[{!])$/;
const ASSIGNMENT = /^\w+=/;

export function nameAndValue(assignment: string): [name: string, value: string] {
  const [name = "", value = ""] = assignment.split(/=(.*)/s);
  return [name, value];
}

/** The words of each simple command. A variable is left as its name between two \x01, since the script may yet set it. */
function simpleCommands(script: string): string[][] {
  const lines = script.replaceAll("\\\n", "").split("\n");
  return lines.flatMap((line) => {
    const commands: string[][] = [[]];
    const knowable = line.replace(/\$\([^)]*\)|`[^`]*`/g, UNKNOWN);
    for (const token of parseShell(knowable, (name) => `\x01${name}\x01`)) {
      if (typeof token === "string") commands.at(-1)?.push(token);
      else if ("pattern" in token) commands.at(-1)?.push(UNKNOWN);
      else commands.push([]);
    }
    return commands;
  });
}

function expanded(word: string, environment: Environment): string[] {
  const lookUp = (variable: string): string => {
    const [name = "", fallback = UNKNOWN] = variable.split(/:?[-=](.*)/s);
    return environment.get(name) ?? fallback;
  };
  const pieces = word.split("\x01").map((piece, at) => (at % 2 === 1 ? lookUp(piece) : piece));
  // A variable that holds flags is written without quotes.
  return pieces[0] === "" && pieces[1]?.startsWith("-") ? pieces.join("").split(/\s+/) : [pieces.join("")];
}

function commandInScript(script: string, given: Environment, start: string): Command | undefined {
  const environment = new Map(given);
  let workingFolder = start;
  let found: Command | undefined;
  for (const command of simpleCommands(script)) {
    const words = command.flatMap((word) => expanded(word, environment));
    const [first = "", second = UNKNOWN] = words;
    if (first === "cd") workingFolder = second.startsWith("/") ? second : `${workingFolder}/${second}`;
    if (first === "export" || words.every((word) => ASSIGNMENT.test(word)))
      for (const word of words) environment.set(...nameAndValue(word));
    const program = baseName(words.find((word) => !ASSIGNMENT.test(word)) ?? "");
    if (program === "cupsd" || WRAPPER.test(program) || SHELL.test(program))
      found = cupsdCommandIn(words, environment, workingFolder) ?? found;
  }
  return found;
}

/** Undefined if the words do not show that they start cupsd. An entrypoint is taken to run its arguments. */
export function cupsdCommandIn(
  words: readonly string[],
  environment: Environment,
  workingFolder: string,
): Command | undefined {
  const shell = words.findIndex((word) => SHELL.test(baseName(word)));
  const script = words.findIndex((word, at) => at > shell && /^-[a-z]*c[a-z]*$/.test(word)) + 1;
  const own = words.findIndex((word) => baseName(word) === "cupsd");
  if (shell >= 0 && script > 0 && (own < 0 || own >= script)) {
    try {
      return commandInScript(words[script] ?? "", environment, workingFolder);
    } catch {
      return undefined;
    }
  }
  const command = { words: words.slice(own), workingFolder };
  return own < 0 || flagsOf(command).letters.includes("t") ? undefined : command;
}

/** cupsd's flags can be joined, as in -fc FILE. */
export function flagsOf({ words, workingFolder }: Command): Flags {
  const flags: Flags = { letters: "" };
  const rest = words.slice(1);
  const nextPath = (): string => {
    const path = rest.shift() ?? UNKNOWN;
    return followLinks(path.startsWith("/") ? path : `${workingFolder}/${path}`, () => undefined) as string;
  };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word.includes(UNKNOWN)) flags.letters += UNKNOWN;
    for (const letter of word.startsWith("-") ? word.slice(1) : "") {
      flags.letters += letter;
      if (letter === "c") flags.config = nextPath();
      if (letter === "s") flags.cupsFiles = nextPath();
    }
  }
  return flags;
}
