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

/** One edit that turns a text into another, and leaves their common ends alone so that a cursor stays. */
export function editBetween(old: string, text: string): TextEdit | undefined {
  if (old === text) return undefined;
  const splits = (whole: string, at: number): boolean =>
    /^(?:\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(whole.slice(at - 1, at + 1));
  let [start, tail] = [0, 0];
  while (start < old.length && old[start] === text[start]) start++;
  if (splits(old, start) || splits(text, start)) start--;
  while (tail < Math.min(old.length, text.length) - start && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  if (splits(old, old.length - tail) || splits(text, text.length - tail)) tail = Math.max(0, tail - 1);
  return { start, end: old.length - tail, text: text.slice(start, text.length - tail) };
}

export function overlapEachOther(edits: readonly TextEdit[]): boolean {
  const sorted = [...edits].sort((a, b) => a.start - b.start || a.end - b.end);
  return sorted.some((edit, index) => edit.start < (sorted[index - 1]?.end ?? 0));
}
