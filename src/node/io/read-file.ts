import { closeSync, constants, existsSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { LIMITS } from "../../util/limits.js";
import { errorCode, ioError, sleep } from "./system.js";

export const STDIN = "-";

export function displayName(path: string): string {
  return path === STDIN ? "<stdin>" : path;
}

function tooLarge(limit: number): Error {
  return new Error(`it is larger than ${limit / 1024 / 1024} MiB, which is over cupsconf's limit`);
}

const CHUNK_BYTES = 64 * 1024;

/** Waits for a pipe that has nothing yet. 0 at the end. */
function readSome(fd: number, buffer: Buffer, offset: number): number {
  for (;;) {
    try {
      return readSync(fd, buffer, offset, buffer.length - offset, null);
    } catch (error) {
      if (errorCode(error) === "EOF") return 0;
      if (errorCode(error) !== "EAGAIN") throw error;
      sleep(5);
    }
  }
}

function readAll(fd: number, limit: number, expected: number): Buffer {
  let buffer = Buffer.allocUnsafe(expected > 0 ? expected + 1 : CHUNK_BYTES);
  for (let length = 0; ; ) {
    if (length > limit) throw tooLarge(limit);
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, limit + 1));
    const count = readSome(fd, buffer, length);
    length += count;
    if (count === 0 || length === expected) return buffer.subarray(0, length);
  }
}

/** A file's bytes as they are. Pipes are fine, for `<(git show …)`; devices and endless input are not. */
export function readBytes(path: string, limit: number = LIMITS.bytes): Uint8Array {
  try {
    if (path === STDIN || path === "/dev/stdin") return readAll(0, limit, 0);
    // Merely opening a device can set it off.
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device, not a file");
    if (stats.isFile() && stats.size > limit) throw tooLarge(limit);
    // Without O_NONBLOCK, opening a named pipe that nobody writes to would wait for ever.
    const fd = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
    try {
      const bytes = readAll(fd, limit, stats.isFile() ? stats.size : 0);
      if (bytes.length === 0 && fstatSync(fd).isFIFO()) throw new Error("it is a pipe with nothing in it");
      return bytes;
    } finally {
      closeSync(fd);
    }
  } catch (error) {
    throw ioError("read", displayName(path), error);
  }
}

/** A file or a pipe of any length, piece by piece. */
export async function* chunksOf(path: string): AsyncGenerator<Uint8Array> {
  const stats = path === STDIN ? undefined : statSync(path);
  if (stats?.isCharacterDevice() || stats?.isBlockDevice()) throw new Error("it is a device, not a file");
  const fd = path === STDIN ? 0 : openSync(path, "r");
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSome(fd, buffer, 0);
      if (count === 0) return;
      yield buffer.subarray(0, count);
    }
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** cupsd unpacks a gzip file whatever its name. */
export function unpacked(bytes: Uint8Array, path: string): Uint8Array {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: LIMITS.bytes }) : bytes;
  } catch (error) {
    const cause = errorCode(error) === "ERR_BUFFER_TOO_LARGE" ? tooLarge(LIMITS.bytes) : error;
    throw ioError("unpack", displayName(path), cause);
  }
}

export function readConfig(path: string): Uint8Array {
  return unpacked(readBytes(path), path);
}

/** A config on the disk, or one that an archive holds. */
export interface Located {
  /** Where it is read and written. In an image, that is past its symbolic links. */
  path: string;
  content?: Uint8Array | undefined;
}

export function readLocated({ path, content }: Located): Uint8Array {
  return content ?? readConfig(path);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    return false;
  }
}

export function readConfigIfAny(path: string): Uint8Array | undefined {
  return existsSync(path) ? readConfig(path) : undefined;
}

/** To a program, "-" is a file's name like any other. */
export function asFilePath(path: string): string {
  return path === STDIN ? `./${path}` : path;
}
