/** Shows control, invisible and direction-changing characters as escapes, so that they do nothing. */
export function escapeControls(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex.padStart(4, "0")}`;
  });
}

/** A user's text for a message: cut to a readable length, with control characters escaped. */
export function truncate(text: string): string {
  return escapeControls(text.length > 60 ? `${text.slice(0, 59)}…` : text);
}

export function quote(text: string): string {
  return `"${truncate(text)}"`;
}

export function shellCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

/** A command to put in a message. */
export function commandForMessage(...words: string[]): string {
  return escapeControls(shellCommand(words));
}
