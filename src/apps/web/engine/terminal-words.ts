// Some text reaches the page already worded for a terminal: the notes of the access table, the editor's notes on new
// blocks, and errors. This is the only place that reads such text, to remove flags and commands that the page lacks.

/** True for a note of the access table that explains the mark "*" or "+" of a cell. */
export function isFootnote(note: string): boolean {
  return /^[*+] /.test(note);
}

export function inPageWords(message: string): string {
  return message
    .replace(/ Give --.*$/, "")
    .replace(": see cupsconf lint", "")
    .replace(". cupsconf lint says", ". See the findings for")
    .replace("cupsconf lint says", "see the findings for")
    .replace("cupsconf lint reports", "the findings name");
}
