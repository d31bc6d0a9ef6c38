/**
 * "a, b and c". A list that is well over `most` is cut: "a, b and 3 more". `describe` words each item that is shown.
 */
export function joinList(
  items: readonly string[],
  joiner: "and" | "or" = "and",
  most = Infinity,
  describe: (item: string) => string = (item) => item,
): string {
  const isCut = items.length > most + 1;
  const shown = (isCut ? items.slice(0, most) : items).map((item) => describe(item));
  if (isCut) shown.push(`${items.length - most} more`);
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1)}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function sentenceCase(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
