// What echo and printf print.

import { MappedText } from "../mapped-text.js";
import { placeholderFor } from "./words.js";

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", "\\": "\\" };

const CONVERSION = /%(?:%|[-+ #0]*\d*(?:\.\d+)?[a-zA-Z])/g;

function unescaped(text: MappedText): MappedText {
  return text.replace(/\\([ntr\\])/g, ([, letter = ""]) => ESCAPES[letter] ?? "");
}

/** dash's echo reads escapes always, and bash's only with -e. */
export function echoed(words: readonly MappedText[], offset: number, isBash: boolean): MappedText {
  const firstText = words.findIndex(({ text }) => !/^-[neE]+$/.test(text));
  const count = firstText < 0 ? words.length : firstText;
  const flags = words.slice(0, count).map(({ text }) => text);
  const has = (letter: string): boolean => flags.some((flag) => flag.includes(letter));
  const line = MappedText.join(words.slice(count).map((word, at) => (at > 0 ? word.between(" ", "") : word)));
  const text = has("e") || (!isBash && !has("E")) ? unescaped(line) : line;
  const end = line.text === "" ? offset : line.originOf(line.text.length);
  return MappedText.join([text, MappedText.implied(has("n") ? "" : "\n", end)]);
}

/** printf uses its format again until the arguments are used up. */
export function printed(words: readonly MappedText[]): MappedText | undefined {
  const [given, ...values] = words[0]?.text === "--" ? words.slice(1) : words;
  if (!given || given.text === "-v") return undefined;
  const format = unescaped(given);
  const rounds: MappedText[] = [];
  let used = 0;
  const convert = ([conversion]: RegExpExecArray): string | MappedText => {
    const value = conversion === "%%" ? "%" : (values[used++] ?? "");
    if (typeof value === "string" || /^%[sdiu]$/.test(conversion)) return value;
    return conversion === "%b" ? unescaped(value) : placeholderFor(value);
  };
  do rounds.push(format.replace(CONVERSION, convert));
  while (used > 0 && used < values.length);
  return MappedText.join(rounds);
}
