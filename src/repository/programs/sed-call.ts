// Reads sed's command line. Only the options that are listed here reach the real sed.

import type { MappedText } from "../source/mapped-text.js";
import type { Invocation } from "./invocation.js";
import { inputOf, parseArguments } from "./invocation.js";
import type { SedCommand } from "./sed-script.js";
import { scanSedScript } from "./sed-script.js";

/** The options that are passed on, each in its short spelling. */
const PASSED_OPTIONS: Readonly<Record<string, string>> = {
  "-E": "-E",
  "-r": "-E",
  "--regexp-extended": "-E",
  "-n": "-n",
  "--quiet": "-n",
  "--silent": "-n",
  "-z": "-z",
  "--null-data": "-z",
  "--posix": "--posix",
};

const SCRIPT_OPTIONS = ["-e", "--expression"];
const FILE_OPTIONS = ["-f", "--file"];
const IN_PLACE_OPTIONS = ["-i", "--in-place"];
const HARMLESS_OPTIONS = ["--follow-symlinks", "-s", "--separate", "-u", "--unbuffered", "--sandbox"];
export interface SedCall {
  flags: string[];
  scripts: MappedText[];
  /** Undefined where the script or an option is not understood. */
  commands: SedCommand[] | undefined;
  files: MappedText[];
  isInPlace: boolean;
}

export function readCall(invocation: Invocation): SedCall {
  // BSD's sed takes the backup's suffix as a word of its own, which is usually empty.
  const isEmptySuffix = (word: MappedText, index: number): boolean =>
    word.text === "" && invocation.args[index - 1]?.text === "-i";
  const args = invocation.args.filter((word, index) => !isEmptySuffix(word, index));
  const { options, operands, has } = parseArguments(args, [...SCRIPT_OPTIONS, ...FILE_OPTIONS], ["-i"]);
  const scripts = options.flatMap(({ name, value }) => {
    if (value && FILE_OPTIONS.includes(name))
      return inputOf(invocation, [value]).map(({ text }) => text.replace(/\n/g, () => ""));
    return value && SCRIPT_OPTIONS.includes(name) ? [value] : [];
  });
  if (!has(...SCRIPT_OPTIONS, ...FILE_OPTIONS)) scripts.push(...operands.splice(0, 1));
  const known = [
    ...Object.keys(PASSED_OPTIONS),
    ...SCRIPT_OPTIONS,
    ...FILE_OPTIONS,
    ...IN_PLACE_OPTIONS,
    ...HARMLESS_OPTIONS,
  ];
  const isUnderstood = options.every(({ name }) => known.includes(name));
  return {
    flags: options.flatMap(({ name }) => PASSED_OPTIONS[name] ?? []),
    scripts,
    commands: isUnderstood ? scanSedScript(scripts.map(({ text }) => text).join("\n")) : undefined,
    files: operands,
    isInPlace: has(...IN_PLACE_OPTIONS),
  };
}
