// A template is linted with made-up values in the place of its markup. A message has to show the markup instead.

/** The markup that each made-up value stands for, such as "{{ admins }}" for "198.18.101.100". */
export type MarkupByValue = ReadonlyMap<string, string>;

export function hasMadeUpValue(text: string, markupByValue: MarkupByValue | undefined): boolean {
  return markupByValue !== undefined && [...markupByValue.keys()].some((value) => text.includes(value));
}

/** Puts the markup back into a word or line of a rendering: "Allow 198.18.101.100" gives "Allow {{ admins }}". */
export function restoreMarkup(text: string, markupByValue: MarkupByValue | undefined): string {
  if (!markupByValue) return text;
  // The longest value goes first, since "/unknown1" is the start of "/unknown12".
  const longestFirst = [...markupByValue].sort(([a], [b]) => b.length - a.length);
  let restored = text;
  for (const [value, markup] of longestFirst) restored = restored.replaceAll(value, () => markup);
  return restored;
}
