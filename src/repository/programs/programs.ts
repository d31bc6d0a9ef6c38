// Finds the program that a command really starts, and its imitation.

import { baseName } from "../../config/catalog/file-names.js";
import { mentionsConfig, mentionsCupsctl } from "../source/config-names.js";
import { MappedText } from "../source/mapped-text.js";
import { folderOf } from "../source/paths.js";
import { type FileLine, splitLines } from "../target/file-lines.js";
import { containsPlaceholder } from "../target/placeholders.js";
import { cat, copy, ln, rm, tee } from "./file-programs.js";
import { absolutePath, type Invocation, type ProgramImitation, unknownOutput } from "./invocation.js";
import { cupsctl } from "./run-cupsctl.js";
import { sed } from "./sed.js";

/** Programs that start the rest of their words as a command, each with its options that take a value. */
const LAUNCHERS: Readonly<Record<string, readonly string[]>> = {
  sudo: ["-u", "-g"],
  doas: ["-u"],
  env: ["-u"],
  nice: ["-n"],
  nohup: [],
  busybox: [],
  builtin: [],
  tini: [],
  "dumb-init": [],
  "with-contenv": [],
};

const SHELLS = ["sh", "bash", "ash", "dash", "zsh", "ksh", "su", "runuser"];

function printLine(text: string, { origin }: Invocation): FileLine[] {
  return splitLines(MappedText.implied(`${text}\n`, origin));
}

/** Prints something about a path, unless the path is not known. */
function aboutPath(describe: (path: string, invocation: Invocation) => string): ProgramImitation {
  return (invocation) => {
    const path = invocation.args.at(-1)?.text ?? "";
    return containsPlaceholder(path) ? unknownOutput(invocation) : printLine(describe(path, invocation), invocation);
  };
}

const realpath = aboutPath((path, { workingFolder }) => absolutePath(workingFolder, path) || ".");

const IMITATIONS: Readonly<Record<string, ProgramImitation>> = {
  cat,
  tee,
  sponge: tee,
  sed,
  gsed: sed,
  cp: copy,
  mv: copy,
  install: copy,
  rsync: copy,
  ln,
  rm,
  cupsctl,
  dirname: aboutPath((path) => folderOf(path) || "."),
  realpath,
  readlink: realpath,
  pwd: (invocation) => printLine(invocation.workingFolder || ".", invocation),
  mktemp: (invocation) => printLine(`/tmp/tmp.${invocation.origin}`, invocation),
};

export function imitationOf(name: string): ProgramImitation | undefined {
  return Object.hasOwn(IMITATIONS, name) ? IMITATIONS[name] : undefined;
}

export function isShell(name: string): boolean {
  return SHELLS.includes(name);
}

/** The words without sudo and its like in front. A variable there, such as $SUDO, is taken to be one of them. */
export function withoutLaunchers(words: readonly MappedText[]): readonly MappedText[] {
  const [first, second] = words;
  if (!first || !second) return words;
  const name = baseName(first.text);
  const isVariable = name.length === 1 && containsPlaceholder(name) && !/^[-/]/.test(second.text);
  const isPlainCommand = name === "command" && !second.text.startsWith("-");
  if (!Object.hasOwn(LAUNCHERS, name) && !isVariable && !isPlainCommand) return words;
  let start = 1;
  while (start < words.length) {
    const { text } = words[start] as MappedText;
    const isOptionOrAssignment = /^-|^\w+=/.test(text);
    if (!isOptionOrAssignment) break;
    const takesValue = LAUNCHERS[name]?.includes(text);
    start += takesValue ? 2 : 1;
  }
  return withoutLaunchers(words.slice(start));
}

/**
 * The index of the argument at which a wrapper, such as chroot, docker exec or timeout, starts a command that changes a
 * config. Undefined if there is none, or if a config is named before it, as with find -exec.
 */
export function indexOfInnerCommand(args: readonly MappedText[]): number | undefined {
  const isWriter = (name: string): boolean => isShell(name) || ["sed", "tee", "cupsctl"].includes(name);
  const start = args.findIndex(({ text }) => isWriter(baseName(text)) && !/\s/.test(text));
  const textOf = (words: readonly MappedText[]): string => words.map(({ text }) => text).join(" ");
  const inner = textOf(args.slice(start));
  const changesConfig = mentionsConfig(inner) || mentionsCupsctl(inner);
  return start >= 0 && changesConfig && !mentionsConfig(textOf(args.slice(0, start))) ? start : undefined;
}
