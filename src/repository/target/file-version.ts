import { type FileLine, joinPartialLines } from "./file-lines.js";

interface VersionFacts {
  /** The command that made this version. The build's default file has none. */
  origin?: number | undefined;
  previous?: FileVersion | undefined;
  /** Set where the lines only add to those of `previous`. */
  isAppend?: boolean;
  /** Set where the content is that of a file of the repository, unchanged. */
  repositoryPath?: string | undefined;
}

/** One state of a file on the deployed system. The earlier states say after which command a finding first appears. */
export class FileVersion {
  readonly origin: number | undefined;
  readonly previous: FileVersion | undefined;
  readonly isAppend: boolean;
  readonly repositoryPath: string | undefined;
  private loaded: readonly FileLine[] | undefined;

  /** `load` is called when the lines are first needed, since most files that an image copies are never read. */
  constructor(
    private readonly load: () => readonly FileLine[],
    facts: VersionFacts = {},
  ) {
    this.origin = facts.origin;
    this.previous = facts.previous;
    this.isAppend = facts.isAppend ?? false;
    this.repositoryPath = facts.repositoryPath;
  }

  /** An append holds only its own lines, so that a thousand appends take linear time. */
  lines(): readonly FileLine[] {
    if (!this.isAppend) return this.ownLines();
    const parts: (readonly FileLine[])[] = [];
    for (let version: FileVersion | undefined = this; version; version = version.previous) {
      parts.push(version.ownLines());
      if (!version.isAppend) break;
    }
    return joinPartialLines(parts.reverse().flat());
  }

  /** All versions up to this one, the oldest first. */
  history(): FileVersion[] {
    const versions: FileVersion[] = [];
    for (let version: FileVersion | undefined = this; version; version = version.previous) versions.push(version);
    return versions.reverse();
  }

  private ownLines(): readonly FileLine[] {
    this.loaded ??= this.load();
    return this.loaded;
  }
}
