import type { Header } from "tar-stream";
import { baseName } from "../../../config/catalog/file-names.js";
import type { HeldFile, MemoryRoot } from "../../../diagnose/machine/memory-root.js";
import { followLinks, parentOf } from "../../../diagnose/machine/root.js";
import { unique } from "../../../util/collections.js";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import type { Chunks } from "./chunks.js";

/** The entries of one tar that may concern CUPS, in order. */
export type Layer = { path: string; file: HeldFile; hardLinkTo?: string }[];

const MIB = 1024 * 1024;
const LOG_END = 256 * 1024;

/** Here the files of other programs are so many that only those of CUPS are kept. */
const BULK = /^\/(?:usr\/(?:local\/)?(?:share|lib\w*|include|src)|lib\w*|var\/lib|proc|sys)\/|\/node_modules\//;
const NOTED = /cups|\/security\/|\/\.wh\.|^\/var\/lib\/pacman\//i;
/** The command that names the config may come last, so any small file that looks like one is kept. */
const LIKE_CONFIG =
  /^[ \t]*(?:<(?:Location|Policy)|Listen|(?:SSL)?Port|LogLevel|SystemGroup|ErrorLog|User|ServerRoot)[ \t]/im;
const SMALL = 256 * 1024;

/** Files that are read. What CUPS ships for its pages, drivers and filters is not. */
const READ =
  /^\/(?:etc|run|srv|opt|config|data)\/.*(?:\.(?:conf|O|crt|key|pem|cer|user|group|service|socket|default)|[-.](?:old|bak|rpmsave|pacsave))$|^\/etc\/(?:passwd|group|hosts|hostname|(?:default|sysconfig|cups)\/[^/]*)$|\/(?:cupsd|cups-files|printers|classes|client)\.conf[^/]*$|\/job\.cache$|\/s?bin\/cupsd$|\/(?:systemd\/system\/[^/]*(?:cups|service\.d).*|(?:pam\.d|userdb|tmpfiles\.d)\/.*)$|^\/var\/lib\/dpkg\/status(?:\.d\/cups.*)?$|\/apk\/db\/installed$/;

const RPM_DATABASE = /\/rpm\/(?:rpmdb\.sqlite(?:-wal)?|Packages(?:\.db)?)$/;

/** What the held files of all layers may add up to. */
export class Allowance {
  private bytes = 0;

  take(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > LIMITS.archiveBytesInMemory)
      throw limitExceeded(
        `The files of the archive that may concern CUPS come to more than ${LIMITS.archiveBytesInMemory / MIB} MiB`,
      );
  }
}

/** No name leads out of the image. */
export function pathInImage(name: string): string {
  return followLinks(name, () => undefined) as string;
}

export async function skip(content: Chunks): Promise<undefined> {
  for await (const _ of content);
  return undefined;
}

/** `keep` gives what to hold of the bytes so far. */
export async function gather(content: Chunks, keep: (bytes: Buffer) => Buffer = (bytes) => bytes): Promise<Buffer> {
  let parts: Uint8Array[] = [];
  let fresh = 0;
  for await (const chunk of content) {
    parts.push(chunk);
    fresh += chunk.length;
    if (fresh > 8 * MIB) [parts, fresh] = [[Buffer.from(keep(Buffer.concat(parts)))], 0];
  }
  return Buffer.from(keep(Buffer.concat(parts)));
}

/** All that is asked of rpm's database is the name of CUPS's source package. The end stays, since a name may be cut there. */
function sourcePackages(bytes: Buffer): Buffer {
  const names = unique(bytes.toString("latin1").match(/(?<![\w-])cups-\d[\w.]{0,30}-[\w.]{1,40}\.src\.rpm/g) ?? []);
  return Buffer.concat([Buffer.from(`\0${names.join("\0")}\0`), bytes.subarray(-100)]);
}

async function contentOf(path: string, size: number, content: Chunks): Promise<Buffer | undefined> {
  if (path.endsWith("/error_log")) return gather(content, (bytes) => bytes.subarray(-LOG_END));
  if (RPM_DATABASE.test(path)) return gather(content, sourcePackages);
  const isMaybeConfig = /\/cups[^/]*\/[^/]*\.conf$/.test(path);
  if ((READ.test(path) || isMaybeConfig) && size <= LIMITS.bytes) return gather(content);
  const bytes = await (size <= SMALL && !BULK.test(path) ? gather(content) : skip(content));
  return bytes && LIKE_CONFIG.test(bytes.toString("latin1")) ? bytes : undefined;
}

export async function addEntry(layer: Layer, header: Header, content: Chunks, allowance: Allowance): Promise<void> {
  const { type, size = 0, mode = 0, uid = 0, gid = 0, mtime, linkname } = header;
  const path = pathInImage(header.name);
  const isPlain = type === "file" || type === "contiguous-file";
  const held = await (isPlain ? contentOf(path, size, content) : skip(content));
  if (!held && type !== "directory" && type !== "symlink" && BULK.test(path) && !NOTED.test(path)) return;
  const file: HeldFile = { isFolder: type === "directory", size, mode, uid, gid, modified: mtime?.getTime() ?? 0 };
  if (held) file.content = held;
  if (type === "symlink") file.link = linkname ?? "";
  // The objects of an entry weigh about this much.
  allowance.take((held?.length ?? 0) + path.length + (file.link?.length ?? 0) + 400);
  layer.push(type === "link" ? { path, file, hardLinkTo: pathInImage(linkname ?? "") } : { path, file });
}

/** A whiteout removes what the layers below have, and nothing of its own layer. */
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
