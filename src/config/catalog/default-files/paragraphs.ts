/** Lines that stand together, between blank lines. An empty paragraph is left out. */
export type DefaultParagraph = readonly string[];

/** Comment lines without their words. */
export function comments(count: number): string[] {
  return Array.from({ length: count }, () => "#");
}

/** A comment and a directive, or nothing where the build has no value for the directive. */
export function setting(name: string, value: string | undefined, commentCount = 1): DefaultParagraph {
  return value === undefined ? [] : [...comments(commentCount), `${name} ${value}`];
}

export function onlyIf(condition: boolean, lines: readonly string[]): readonly string[] {
  return condition ? lines : [];
}

export function section(name: string, value: string, body: readonly string[]): string[] {
  const indented = body.map((line) => (line === "" ? "" : `  ${line}`));
  return [`<${name} ${value}>`, ...indented, `</${name}>`];
}

export function joinParagraphs(paragraphs: readonly DefaultParagraph[]): string[] {
  const present = paragraphs.filter((paragraph) => paragraph.length > 0);
  return present.flatMap((paragraph, index) => (index === 0 ? paragraph : ["", ...paragraph]));
}

/** A whole file: its opening comment, its paragraphs, and the closing comment of the releases that have one. */
export function wholeFile(paragraphs: readonly DefaultParagraph[], hasRevisionMarkers: boolean): string[] {
  const opening = comments(hasRevisionMarkers ? 6 : 4);
  const closing = onlyIf(hasRevisionMarkers, comments(3));
  return joinParagraphs([opening, ...paragraphs, closing]);
}
