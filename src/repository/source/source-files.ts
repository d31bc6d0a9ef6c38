import { baseName } from "../../config/catalog/file-names.js";
import { groupBy } from "../../util/collections.js";
import { LineIndex, type Position } from "../../util/positions.js";
import { decodeUserFile } from "../../util/saved-text.js";
import { decode, utf16Order } from "../../util/source.js";
import { MappedText } from "./mapped-text.js";
import { ancestorFolders, joinPath, normalizePath, pathBelow } from "./paths.js";

/** The files of the working folder or of a commit. Paths have forward slashes. */
export interface FileTree {
  /** Every file, in the order of the names. */
  readonly paths: readonly string[];
  /** Throws a CupsconfError that names the cause, such as a dangling link or a file past the limit of size. */
  read(path: string): Uint8Array;
  /** Bytes as text with one character for each, in the platform's quickest way. */
  latin1(bytes: Uint8Array): string;
}

export interface SourcePosition extends Position {
  path: string;
}

interface LoadedFile {
  path: string;
  /** The origin of the file's first character. */
  start: number;
  text: string;
  index: LineIndex;
}

/** A deployment file may be UTF-16, as PowerShell saves the output of kubectl. */
function textOfBytes(bytes: Uint8Array): string {
  const { text, encoding } = decode(bytes);
  const isLatin1 = encoding === "latin1" && !utf16Order(text);
  return isLatin1 ? text : decodeUserFile(bytes, "io");
}

function countSharedParts(some: readonly string[], others: readonly string[]): number {
  const different = some.findIndex((part, index) => part !== others[index]);
  return different < 0 ? some.length : different;
}

/**
 * The texts of a tree's files. Each file that is read gets a range of numbers of its own, so that one number, an
 * origin, names a character in any file. A deployed config can then mix lines from several files and still map back.
 */
export class SourceFiles {
  private readonly loaded = new Map<string, LoadedFile>();
  private readonly inOrder: LoadedFile[] = [];
  private nextStart = 0;
  private byName: Map<string, string[]> | undefined;

  constructor(readonly tree: FileTree) {}

  plainText(path: string): string {
    return this.load(path).text;
  }

  text(path: string): MappedText {
    const { text, start } = this.load(path);
    return MappedText.of(text, start);
  }

  originOf(path: string, offset = 0): number {
    return this.load(path).start + offset;
  }

  offsetOf(origin: number): number {
    return origin - this.fileAt(origin).start;
  }

  positionOf(origin: number): SourcePosition {
    const { path, start, index } = this.fileAt(origin);
    return { path, ...index.positionAt(origin - start) };
  }

  lineText({ path, line }: Pick<SourcePosition, "path" | "line">): string {
    return this.load(path).index.lineText(line);
  }

  has(path: string): boolean {
    return this.filesWithSameName(path).includes(path);
  }

  filesBelow(folder: string): string[] {
    return this.tree.paths.filter((path) => pathBelow(folder, path) !== undefined);
  }

  /**
   * The file that the file `referrer` most likely means by a path whose start is not known, such as
   * "$DIR/conf/cupsd.conf". A path relative to a folder above `referrer` wins. Next comes the file that shares the
   * longest ending, and then the nearest.
   */
  findNear(referrer: string, written: string): string | undefined {
    const path = normalizePath(written);
    const exact = ancestorFolders(referrer).map((folder) => joinPath(folder, path));
    const ending = path.split("/").reverse();
    const ranked = this.filesWithSameName(path).map((candidate) => ({
      candidate,
      sharedEnding: countSharedParts(ending, candidate.split("/").reverse()),
      sharedStart: countSharedParts(referrer.split("/"), candidate.split("/")),
    }));
    ranked.sort((a, b) => b.sharedEnding - a.sharedEnding || b.sharedStart - a.sharedStart);
    return exact.find((candidate) => this.has(candidate)) ?? ranked[0]?.candidate;
  }

  private filesWithSameName(path: string): readonly string[] {
    this.byName ??= groupBy(this.tree.paths, baseName);
    return this.byName.get(baseName(path)) ?? [];
  }

  private load(path: string): LoadedFile {
    const known = this.loaded.get(path);
    if (known) return known;
    const text = textOfBytes(this.tree.read(path));
    const file = { path, text, start: this.nextStart, index: new LineIndex(text) };
    // The end of a span may lie one past the last character.
    this.nextStart += text.length + 2;
    this.loaded.set(path, file);
    this.inOrder.push(file);
    return file;
  }

  private fileAt(origin: number): LoadedFile {
    return this.inOrder.findLast(({ start }) => start <= origin) as LoadedFile;
  }
}
