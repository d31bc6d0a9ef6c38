import { baseName } from "../../config/catalog/file-names.js";
import { toBytes } from "../../util/source.js";
import { type FileFacts, followLinks, type ImageConfig, type Presence, parentOf, type Root } from "./root.js";

export interface HeldFile extends FileFacts {
  link?: string;
  /** Missing for a file that was not worth keeping. Of a log, only the end. */
  content?: Uint8Array;
}

interface Folder extends HeldFile {
  children: Map<string, HeldFile | Folder>;
}

const PLAIN_FOLDER: FileFacts = { isFolder: true, size: 0, mode: 0o755, uid: 0, gid: 0, modified: 0 };

function isFolder(file: HeldFile | undefined): file is Folder {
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

  /** A folder that is put on a folder keeps what that holds. */
  put(path: string, file: HeldFile): void {
    let folder = this.top;
    for (const part of this.real(parentOf(path))?.split("/").filter(Boolean) ?? []) {
      const child = folder.children.get(part);
      const next: Folder = isFolder(child) ? child : { ...PLAIN_FOLDER, children: new Map() };
      folder.children.set(part, next);
      folder = next;
    }
    const old = folder.children.get(baseName(path));
    const children = isFolder(old) ? old.children : new Map();
    if (path !== "/") folder.children.set(baseName(path), file.isFolder ? { ...file, children } : file);
  }

  /** With no name, empties the folder. */
  remove(folderPath: string, name?: string): void {
    const folder = this.find(folderPath);
    if (!isFolder(folder)) return;
    if (name === undefined) folder.children.clear();
    else folder.children.delete(name);
  }

  presence(path: string): Presence {
    return this.find(path) ? "there" : "missing";
  }

  stat(path: string): HeldFile | undefined {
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

  private at(realPath: string): HeldFile | undefined {
    let file: HeldFile | undefined = this.top;
    for (const part of realPath.split("/").filter(Boolean)) file = isFolder(file) ? file.children.get(part) : undefined;
    return file;
  }

  private real(path: string): string | undefined {
    return followLinks(path, (step) => this.at(step)?.link);
  }

  private find(path: string): HeldFile | undefined {
    const real = this.real(path);
    return real === undefined ? undefined : this.at(real);
  }
}
