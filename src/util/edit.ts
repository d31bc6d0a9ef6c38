/** Offsets into the decoded text, in UTF-16 code units; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

export interface TextEdit extends Span {
  text: string;
}

export function replace(span: Span, text: string): TextEdit {
  return { start: span.start, end: span.end, text };
}

export function insert(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

/** Applies edits that do not overlap. Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let done = 0;
  for (const edit of [...edits].sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < done) throw new Error(`Edits overlap at offset ${edit.start}.`);
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

/** Whether an offset is inside a CRLF or a surrogate pair. */
function splitsPair(text: string, offset: number): boolean {
  return /^(?:\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(text.slice(offset - 1, offset + 1));
}

/**
 * One edit that turns `old` into `text`. It leaves their common prefix and suffix alone, so that a cursor there stays.
 */
export function editBetween(old: string, text: string): TextEdit | undefined {
  if (old === text) return undefined;
  let prefix = 0;
  while (prefix < old.length && old[prefix] === text[prefix]) prefix++;
  if (splitsPair(old, prefix) || splitsPair(text, prefix)) prefix--;
  const maxSuffix = Math.min(old.length, text.length) - prefix;
  let suffix = 0;
  while (suffix < maxSuffix && old.at(-1 - suffix) === text.at(-1 - suffix)) suffix++;
  if (splitsPair(old, old.length - suffix) || splitsPair(text, text.length - suffix)) suffix = Math.max(0, suffix - 1);
  return { start: prefix, end: old.length - suffix, text: text.slice(prefix, text.length - suffix) };
}

export function editsOverlap(edits: readonly TextEdit[]): boolean {
  const sorted = [...edits].sort((a, b) => a.start - b.start || a.end - b.end);
  return sorted.some((edit, index) => edit.start < (sorted[index - 1]?.end ?? 0));
}
