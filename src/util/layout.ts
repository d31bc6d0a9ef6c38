/** Rows of cells as lines, with the columns lined up. */
export function alignColumns(grid: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const cells of grid)
    for (const [at, cell] of cells.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  return grid.map((cells) =>
    cells
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

/** Wraps text at spaces. A word that is longer than `width` gets a line to itself. */
export function wrapText(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|[^ ]+`, "g")) ?? [];
}

/** Joins groups of lines with a blank line between them. Empty groups are skipped. */
export function joinParagraphs(parts: readonly string[][]): string[] {
  return parts.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
