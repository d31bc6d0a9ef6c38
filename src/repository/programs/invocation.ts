import type { MappedText } from "../source/mapped-text.js";
import { joinPath, normalizePath } from "../source/paths.js";
import type { FileLine } from "../target/file-lines.js";
import { startsWithPlaceholder } from "../target/placeholders.js";
import type { TargetSystem } from "../target/target-system.js";

/** One run of a program, with its words expanded. */
export interface Invocation {
  target: TargetSystem;
  name: string;
  args: readonly MappedText[];
  /** Where the program's name stands. */
  origin: number;
  /** Standard input, if a pipe or a redirection gives it. */
  input: readonly FileLine[] | undefined;
  /** The current folder, or "" where it is not known. */
  workingFolder: string;
}

/** Imitates a program, and gives what it prints. */
export type ProgramImitation = (invocation: Invocation) => readonly FileLine[];

/** A path that starts with a placeholder, such as $ROOT/etc, is taken to be absolute. */
export function absolutePath(workingFolder: string, path: string): string {
  const isAbsolute = startsWithPlaceholder(path) || path.startsWith("~");
  return isAbsolute ? normalizePath(path) : joinPath(workingFolder, path);
}

export interface ParsedArguments {
  /** Each option, short ones singly, such as "-i" or "--suffix", with its value if it takes one. */
  options: { name: string; value?: MappedText | undefined }[];
  operands: MappedText[];
  has(...names: string[]): boolean;
}

/**
 * Splits words as GNU's getopt does. `withValue` lists the options that take a value, and `withAttachedValue` those
 * that take one only in the same word, as in -i.bak.
 */
export function parseArguments(
  args: readonly MappedText[],
  withValue: readonly string[] = [],
  withAttachedValue: readonly string[] = [],
): ParsedArguments {
  const options: ParsedArguments["options"] = [];
  const operands: MappedText[] = [];
  const rest = [...args];
  const addShortOptions = (word: MappedText): void => {
    for (let offset = 1; offset < word.text.length; offset++) {
      const name = `-${word.text[offset]}`;
      const attached = offset + 1 < word.text.length ? word.slice(offset + 1) : undefined;
      const takesValue = withValue.includes(name) || withAttachedValue.includes(name);
      if (!takesValue) options.push({ name });
      else {
        options.push({ name, value: attached ?? (withValue.includes(name) ? rest.shift() : undefined) });
        return;
      }
    }
  };
  for (let word = rest.shift(); word; word = rest.shift()) {
    const [name = ""] = word.text.split("=");
    if (word.text === "--") operands.push(...rest.splice(0));
    else if (word.text.startsWith("--") && name !== word.text)
      options.push({ name, value: word.slice(name.length + 1) });
    else if (word.text.startsWith("--"))
      options.push({ name, value: withValue.includes(name) ? rest.shift() : undefined });
    else if (/^-./.test(word.text)) addShortOptions(word);
    else operands.push(word);
  }
  return { options, operands, has: (...names) => options.some(({ name }) => names.includes(name)) };
}

/** A placeholder for the output of a program that is not imitated. */
export function unknownOutput({ target, name, args, origin }: Invocation): FileLine[] {
  return target.unknownLines([name, ...args.map(({ text }) => text)].join(" "), origin);
}

/** The lines of the files that a filter is given, or else of its standard input. */
export function inputOf(invocation: Invocation, operands: readonly MappedText[]): readonly FileLine[] {
  const { target, input, origin, workingFolder } = invocation;
  const standardInput = (): readonly FileLine[] => input ?? target.unknownLines("standard input", origin);
  if (operands.length === 0) return standardInput();
  return operands.flatMap(({ text }) =>
    text === "-" ? standardInput() : target.read(absolutePath(workingFolder, text), origin),
  );
}
