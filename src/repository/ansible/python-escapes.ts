/** The escapes that mean one character both in Python's patterns and in its replacement texts. */
const CONTROL_CHARACTERS: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
};

/** Digits after a backslash are octal if they start with 0 or if there are three. Otherwise they number a group. */
export const OCTAL_DIGITS = "0[0-7]{0,2}|[0-3][0-7]{2}";

const OCTAL = new RegExp(`^(?:${OCTAL_DIGITS})$`);

/** The character of a control or octal escape, given without its backslash. */
export function escapedCharacter(escaped: string): string | undefined {
  return OCTAL.test(escaped) ? String.fromCharCode(Number.parseInt(escaped, 8)) : CONTROL_CHARACTERS[escaped];
}
