// The files that a script writes, put together from its writes in their order.

import { contentsOf, kindOfPath, leavesNoDoubt, seemsWhole } from "../config-text.js";
import { type EmbeddedContents, joinContents } from "../embedded.js";
import { MappedText } from "../mapped-text.js";
import { hasPlaceholders } from "../markup.js";

/** The way that one test of the script has to go. */
export interface Condition {
  code: string;
  holds: boolean;
  offset: number;
}

/** Something that a command prints. */
export interface Piece {
  text: MappedText;
  conditions: readonly Condition[];
  /** Whether what looks like a placeholder in it is one. */
  isFilledIn: boolean;
}

interface WrittenFile {
  path: string;
  pieces: Piece[];
  /** Under which it comes to be. */
  conditions: readonly Condition[];
  /** The script appends to a file that it has not written. */
  isFragment: boolean;
  isReplaced: boolean;
}

function includes(conditions: readonly Condition[], { code, holds }: Condition): boolean {
  return conditions.some((one) => one.code === code && one.holds === holds);
}

function excludeEachOther(some: readonly Condition[], others: readonly Condition[]): boolean {
  return some.some((one) => includes(others, { ...one, holds: !one.holds }));
}

/** A condition becomes a branch of a template, so that both ways are checked. */
function inBranches({ text, conditions }: Piece, file: WrittenFile): MappedText {
  const own = conditions.filter((one) => !includes(file.conditions, one));
  if (own.length === 0) return text;
  const opening = ({ code, holds, offset }: Condition): MappedText =>
    MappedText.implied(`{% if ${code.replace(/%\}|\s+/g, " ")} %}${holds ? "" : "{% else %}"}`, offset);
  return MappedText.join([...own.map(opening), text.between("", "{% endif %}".repeat(own.length))]);
}

function contentsOfFile(file: WrittenFile, server: number, isChangedLater: boolean): EmbeddedContents {
  const { path, pieces, isFragment } = file;
  const source = MappedText.join(pieces.map((piece) => inBranches(piece, file)));
  const kind = kindOfPath(path);
  if (!kind && !leavesNoDoubt(source.text)) return { configs: [], changes: [] };
  const hasBranches = pieces.some(({ conditions }) => conditions.some((one) => !includes(file.conditions, one)));
  const isFilledIn = pieces.some((piece) => piece.isFilledIn && hasPlaceholders(piece.text.text));
  // What sed is to fill in later is no leftover.
  const awaitsValues = isChangedLater && /\{\{|\$[{A-Z]|@\w+@/.test(source.text.replace(/#.*/g, ""));
  const template = hasBranches || isFilledIn || awaitsValues;
  const fragment = isFragment || (!kind && !seemsWhole(source.text));
  const { configs, changes } = contentsOf(source, {
    kind: kind ?? "cupsd.conf",
    name: path,
    fragment,
    template,
    server,
  });
  return { configs, changes: changes.map(({ offset }) => ({ offset, by: "command" })) };
}

export class WrittenFiles {
  private readonly files: WrittenFile[] = [];

  /** The file gets other content, which the script may not hold. */
  replace(path: string, conditions: readonly Condition[]): void {
    for (const file of this.standingAt(path))
      file.isReplaced = conditions.every((one) => includes(file.conditions, one));
  }

  write(path: string, pieces: readonly Piece[], conditions: readonly Condition[]): void {
    this.replace(path, conditions);
    this.files.push({ path, pieces: [...pieces], conditions, isFragment: false, isReplaced: false });
  }

  append(path: string, pieces: readonly Piece[], conditions: readonly Condition[]): void {
    const reached = this.standingAt(path).filter((file) => !excludeEachOther(file.conditions, conditions));
    for (const file of reached) file.pieces.push(...pieces);
    if (reached.length === 0)
      this.files.push({ path, pieces: [...pieces], conditions: [], isFragment: true, isReplaced: false });
  }

  contents(server: number, isChangedLater: boolean): EmbeddedContents {
    return joinContents(this.files.map((file) => contentsOfFile(file, server, isChangedLater)));
  }

  private standingAt(path: string): WrittenFile[] {
    return this.files.filter((file) => file.path === path && !file.isReplaced);
  }
}
