import { baseName } from "../../config/catalog/file-names.js";
import { toBytes } from "../../util/source.js";
import { type FileFacts, followLinks, type ImageConfig, type Presence, parentOf, type Root } from "./root.js";

export interface MemoryFile extends FileFacts {
  link?: string;
  /** Missing for a file that was not worth keeping. For a log, only its end. */
  content?: Uint8Array;
}

interface Folder extends MemoryFile {
  children: Map<string, MemoryFile | Folder>;
}

const PLAIN_FOLDER: FileFacts = { isFolder: true, size: 0, mode: 0o755, uid: 0, gid: 0, modified: 0 };

function isFolder(file: MemoryFile | undefined): file is Folder {
  return file !== undefined && "children" in file;
}

/** An image that is held in memory. */
export class MemoryRoot implements Root {
  readonly kind = "image";
  readonly isArchive = true;
  imageConfig: ImageConfig | undefined;
  private readonly top: Folder = { ...PLAIN_FOLDER, children: new Map() };

  /** `name` goes before a path that is shown. */
  constructor(private readonly name: string) {}

  static of(files: Readonly<Record<string, string>>): MemoryRoot {
    const root = new MemoryRoot("");
    for (const [path, text] of Object.entries(files)) {
      const content = toBytes(text, "utf-8");
      root.put(path, { isFolder: false, size: content.length, mode: 0o644, uid: 0, gid: 0, modified: 0, content });
    }
    return root;
  }

  /** Adds or replaces a file, and creates the folders above it. A folder that replaces a folder keeps its children. */
  put(path: string, file: MemoryFile): void {
    let folder = this.top;
    for (const part of this.realPath(parentOf(path))?.split("/").filter(Boolean) ?? []) {
      const child = folder.children.get(part);
      const next: Folder = isFolder(child) ? child : { ...PLAIN_FOLDER, children: new Map() };
      folder.children.set(part, next);
      folder = next;
    }
    const old = folder.children.get(baseName(path));
    const children = isFolder(old) ? old.children : new Map();
    if (path !== "/") folder.children.set(baseName(path), file.isFolder ? { ...file, children } : file);
  }

  /** Removes one child of a folder, or all of them if no name is given. */
  remove(folderPath: string, name?: string): void {
    const folder = this.find(folderPath);
    if (!isFolder(folder)) return;
    if (name === undefined) folder.children.clear();
    else folder.children.delete(name);
  }

  presence(path: string): Presence {
    return this.find(path) ? "there" : "missing";
  }

  stat(path: string): MemoryFile | undefined {
    return this.find(path);
  }

  linkTarget(path: string): string | undefined {
    const folder = this.find(parentOf(path));
    return isFolder(folder) ? folder.children.get(baseName(path))?.link : undefined;
  }

  read(path: string): Uint8Array | undefined {
    return this.find(path)?.content;
  }

  readEnd(path: string, bytes: number): Uint8Array | undefined {
    return this.read(path)?.subarray(-bytes);
  }

  list(path: string): string[] | undefined {
    const folder = this.find(path);
    return isFolder(folder) ? [...folder.children.keys()].sort() : undefined;
  }

  freeBytes(): undefined {
    return undefined;
  }

  show(path: string): string {
    return this.name + path;
  }

  private fileAt(realPath: string): MemoryFile | undefined {
    let file: MemoryFile | undefined = this.top;
    for (const part of realPath.split("/").filter(Boolean)) file = isFolder(file) ? file.children.get(part) : undefined;
    return file;
  }

  private realPath(path: string): string | undefined {
    return followLinks(path, (step) => this.fileAt(step)?.link);
  }

  private find(path: string): MemoryFile | undefined {
    const real = this.realPath(path);
    return real === undefined ? undefined : this.fileAt(real);
  }
}
