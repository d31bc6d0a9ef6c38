// Imitates echo and printf.

import { MappedText } from "../source/mapped-text.js";
import type { Placeholders } from "../target/placeholders.js";

/** dash is Debian's sh. BusyBox's sh and that of Red Hat echo as bash does. */
export type ShellDialect = "dash" | "bash" | "unknown";

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

/** The escapes that each reader takes. They differ in the leading 0 of an octal number, and in \x. */
const ESCAPE_PATTERNS = {
  dashEcho: /\\(?:([abefnrtv\\])|0?([0-7]{1,3})|c.*)/gs,
  bashEcho: /\\(?:([abefnrtv\\])|(0[0-7]{0,3})|x([0-9a-fA-F]{1,2})|c.*)/gs,
  dashFormat: /\\(?:([abefnrtv\\])|([0-7]{1,3}))/g,
  bashFormat: /\\(?:([abefnrtv\\"'])|([0-7]{1,3})|x([0-9a-fA-F]{1,2}))/g,
} as const;

const CONVERSION = /%(?:%|([-+ #0]*)(\d{0,4})(\.\d+)?([a-zA-Z]))/g;

/** \c matches with all that follows it, and so ends the output. */
function withoutEscapes(text: MappedText, pattern: RegExp): MappedText {
  return text.replace(pattern, ([, letter, octal, hexadecimal]) => {
    if (letter) return ESCAPES[letter] ?? letter;
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8) % 256);
    return hexadecimal ? String.fromCharCode(Number.parseInt(hexadecimal, 16)) : "";
  });
}

/** dash knows only -n, and only as the first word. It prints any other option. */
function countOptions(words: readonly MappedText[], dialect: ShellDialect): number {
  if (dialect === "dash") return words[0]?.text === "-n" ? 1 : 0;
  const firstText = words.findIndex(({ text }) => !/^-[neE]+$/.test(text));
  return firstText < 0 ? words.length : firstText;
}

/**
 * dash's echo always reads escapes, and bash's only with -e. An unknown shell is taken to read them, and to know -e.
 */
export function echo(words: readonly MappedText[], origin: number, dialect: ShellDialect): MappedText {
  const count = countOptions(words, dialect);
  const letters = words
    .slice(0, count)
    .map(({ text }) => text)
    .join("");
  const line = MappedText.joinWords(words.slice(count));
  const lastEscapeOption = letters.match(/[eE]/g)?.at(-1);
  const readsEscapes = lastEscapeOption ? lastEscapeOption === "e" : dialect !== "bash";
  const pattern = dialect === "dash" ? ESCAPE_PATTERNS.dashEcho : ESCAPE_PATTERNS.bashEcho;
  const text = readsEscapes ? withoutEscapes(line, pattern) : line;
  const isCutOff = readsEscapes && [...line.text.matchAll(pattern)].some(([sequence]) => sequence.startsWith("\\c"));
  const end = line.text === "" ? origin : line.originOf(line.text.length);
  return MappedText.join([text, MappedText.implied(letters.includes("n") || isCutOff ? "" : "\n", end)]);
}

/** printf uses its format again until the arguments are used up. */
export function printf(words: readonly MappedText[], dialect: ShellDialect, placeholders: Placeholders): MappedText {
  const [given, ...values] = words[0]?.text === "--" ? words.slice(1) : words;
  if (!given) return MappedText.join([]);
  const format = withoutEscapes(given, dialect === "dash" ? ESCAPE_PATTERNS.dashFormat : ESCAPE_PATTERNS.bashFormat);
  let used = 0;
  const convert = ([whole, flags = "", width = "", precision, letter = ""]: RegExpExecArray): string | MappedText => {
    if (whole === "%%") return "%";
    const value = values[used++];
    if (!value) return /[diu]/.test(letter) ? "0" : "";
    if (letter === "b") return withoutEscapes(value, ESCAPE_PATTERNS.dashEcho);
    if (!/[sdiu]/.test(letter) || precision || /[^-]/.test(flags))
      return placeholders.ofCode(`printf ${whole} ${value.text}`, value.originOf(0));
    const padding = " ".repeat(Math.max(0, Number(width) - value.text.length));
    return flags === "-" ? value.wrap("", padding) : value.wrap(padding, "");
  };
  const rounds: MappedText[] = [];
  do rounds.push(format.replace(CONVERSION, convert));
  while (used > 0 && used < values.length);
  return MappedText.join(rounds);
}
