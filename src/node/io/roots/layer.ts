import type { Header } from "tar-stream";
import { baseName } from "../../../config/catalog/file-names.js";
import type { MemoryFile, MemoryRoot } from "../../../diagnose/machine/memory-root.js";
import { followLinks, parentOf } from "../../../diagnose/machine/root.js";
import { unique } from "../../../util/collections.js";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import type { Chunks } from "./chunks.js";

/** The entries of one tar that may concern CUPS, in order. */
export type Layer = { path: string; file: MemoryFile; hardLinkTo?: string }[];

const MIB = 1024 * 1024;
/** About how much memory the objects of one entry take. */
const ENTRY_OVERHEAD_BYTES = 400;
const LOG_TAIL_BYTES = 256 * 1024;

/** Folders with so many files of other programs that only the entries which match ALWAYS_LISTED are kept. */
const CROWDED_FOLDER =
  /^\/(?:usr\/(?:local\/)?(?:share|lib\w*|include|src)|lib\w*|var\/lib|proc|sys)\/|\/node_modules\//;
const ALWAYS_LISTED = /cups|\/security\/|\/\.wh\.|^\/var\/lib\/pacman\//i;
/**
 * A line that marks a file as a config. The command that names the config may come last in the archive, so any small
 * file with such a line is kept.
 */
const CONFIG_LINE =
  /^[ \t]*(?:<(?:Location|Policy)|Listen|(?:SSL)?Port|LogLevel|SystemGroup|ErrorLog|User|ServerRoot)[ \t]/im;
const SMALL_FILE_BYTES = 256 * 1024;

/** The files whose content doctor may read. CUPS's pages, drivers and filters are only listed. */
const NEEDED_FILE =
  /^\/(?:etc|run|srv|opt|config|data)\/.*(?:\.(?:conf|O|crt|key|pem|cer|user|group|service|socket|default)|[-.](?:old|bak|rpmsave|pacsave))$|^\/etc\/(?:passwd|group|hosts|hostname|(?:default|sysconfig|cups)\/[^/]*)$|\/(?:cupsd|cups-files|printers|classes|client)\.conf[^/]*$|\/job\.cache$|\/s?bin\/cupsd$|\/(?:systemd\/system\/[^/]*(?:cups|service\.d).*|(?:pam\.d|userdb|tmpfiles\.d)\/.*)$|^\/var\/lib\/dpkg\/status(?:\.d\/cups.*)?$|\/apk\/db\/installed$/;

const RPM_DATABASE = /\/rpm\/(?:rpmdb\.sqlite(?:-wal)?|Packages(?:\.db)?)$/;

/** Limits the memory that the kept files of all layers take together. */
export class MemoryBudget {
  private bytes = 0;

  spend(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > LIMITS.archiveBytesInMemory)
      throw limitExceeded(
        `The files of the archive that may concern CUPS come to more than ${LIMITS.archiveBytesInMemory / MIB} MiB`,
      );
  }
}

/** The absolute path for the name of a tar entry. ".." cannot lead out of the image. */
export function pathInImage(name: string): string {
  return followLinks(name, () => undefined) as string;
}

export async function skip(content: Chunks): Promise<undefined> {
  for await (const _ of content);
  return undefined;
}

/**
 * Reads a stream into one buffer. `keep` reduces the bytes so far to those worth keeping, so that a long file takes
 * little memory.
 */
export async function collectBytes(
  content: Chunks,
  keep: (bytes: Buffer) => Buffer = (bytes) => bytes,
): Promise<Buffer> {
  let parts: Uint8Array[] = [];
  let bytesSinceReduced = 0;
  for await (const chunk of content) {
    parts.push(chunk);
    bytesSinceReduced += chunk.length;
    if (bytesSinceReduced > 8 * MIB) {
      parts = [Buffer.from(keep(Buffer.concat(parts)))];
      bytesSinceReduced = 0;
    }
  }
  return Buffer.from(keep(Buffer.concat(parts)));
}

/**
 * Reduces rpm's database to the names of CUPS's source packages, which give the release. The last bytes are kept too,
 * since a name may go on in the next chunk.
 */
function sourcePackages(bytes: Buffer): Buffer {
  const names = unique(bytes.toString("latin1").match(/(?<![\w-])cups-\d[\w.]{0,30}-[\w.]{1,40}\.src\.rpm/g) ?? []);
  return Buffer.concat([Buffer.from(`\0${names.join("\0")}\0`), bytes.subarray(-100)]);
}

async function contentOf(path: string, size: number, content: Chunks): Promise<Buffer | undefined> {
  if (path.endsWith("/error_log")) return collectBytes(content, (bytes) => bytes.subarray(-LOG_TAIL_BYTES));
  if (RPM_DATABASE.test(path)) return collectBytes(content, sourcePackages);
  const isMaybeConfig = /\/cups[^/]*\/[^/]*\.conf$/.test(path);
  if ((NEEDED_FILE.test(path) || isMaybeConfig) && size <= LIMITS.bytes) return collectBytes(content);
  const bytes = await (size <= SMALL_FILE_BYTES && !CROWDED_FOLDER.test(path) ? collectBytes(content) : skip(content));
  return bytes && CONFIG_LINE.test(bytes.toString("latin1")) ? bytes : undefined;
}

export async function addEntry(
  layer: Layer,
  header: Header,
  content: Chunks,
  memoryBudget: MemoryBudget,
): Promise<void> {
  const { type, size = 0, mode = 0, uid = 0, gid = 0, mtime, linkname } = header;
  const path = pathInImage(header.name);
  const isPlain = type === "file" || type === "contiguous-file";
  const kept = await (isPlain ? contentOf(path, size, content) : skip(content));
  if (!kept && type !== "directory" && type !== "symlink" && CROWDED_FOLDER.test(path) && !ALWAYS_LISTED.test(path))
    return;
  const file: MemoryFile = { isFolder: type === "directory", size, mode, uid, gid, modified: mtime?.getTime() ?? 0 };
  if (kept) file.content = kept;
  if (type === "symlink") file.link = linkname ?? "";
  memoryBudget.spend((kept?.length ?? 0) + path.length + (file.link?.length ?? 0) + ENTRY_OVERHEAD_BYTES);
  layer.push(type === "link" ? { path, file, hardLinkTo: pathInImage(linkname ?? "") } : { path, file });
}

/**
 * Applies a layer on top of those below. A whiteout, .wh.NAME, removes NAME from the lower layers only, and
 * .wh..wh..opq empties its folder.
 */
export function applyLayer(root: MemoryRoot, layer: Layer): void {
  const isWhiteout = ({ path }: Layer[number]): boolean => baseName(path).startsWith(".wh.");
  for (const { path } of layer.filter(isWhiteout)) {
    const name = baseName(path).slice(".wh.".length);
    root.remove(parentOf(path), name === ".wh..opq" ? undefined : name);
  }
  for (const { path, file, hardLinkTo } of layer.filter((entry) => !isWhiteout(entry))) {
    const original = hardLinkTo === undefined ? undefined : root.stat(hardLinkTo);
    root.put(path, original && !original.isFolder ? original : file);
  }
}
