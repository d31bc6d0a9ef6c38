// node/io is the only code that touches this computer. This file reads files and pipes, terminal.ts prints, write/
// changes files, find/ looks for configs and their settings, and roots/ opens a machine or an image. A failure of the
// system becomes a CupsconfError with a plain message (system.ts).
//
// For example, readConfig("a.conf") gives the file's bytes, unpacked if it is gzip, or throws
// "Cannot read a.conf: there is no such file."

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

/**
 * Reads into the buffer from `offset`, and waits while a pipe is empty. Returns the number of bytes, which is 0 at the
 * end.
 */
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

/** Reads to the end. `expectedSize` is the size of a regular file, and 0 where the size is not known, as for a pipe. */
function readAll(fd: number, limit: number, expectedSize: number): Buffer {
  let buffer = Buffer.allocUnsafe(expectedSize > 0 ? expectedSize + 1 : CHUNK_BYTES);
  let length = 0;
  for (;;) {
    if (length > limit) throw tooLarge(limit);
    // Buffer.concat copies into a buffer of the given length, so this doubles the buffer.
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, limit + 1));
    const count = readSome(fd, buffer, length);
    length += count;
    if (count === 0 || length === expectedSize) return buffer.subarray(0, length);
  }
}

/** A file's bytes as they are. Pipes are fine, for `<(git show …)`; devices and endless input are not. */
export function readBytes(path: string, limit: number = LIMITS.bytes, shownAs: string = displayName(path)): Uint8Array {
  try {
    if (path === STDIN || path === "/dev/stdin") return readAll(0, limit, 0);
    // Opening a device can have side effects, so the type is checked first.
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
    throw ioError("read", shownAs, error);
  }
}

/** Reads a file or a pipe of any length, in chunks. */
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

/** Unpacks the bytes if they are gzip, as cupsd does whatever the file's name. */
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
export interface ConfigLocation {
  /** The path to read and write. In an image, its symbolic links are resolved already. */
  path: string;
  /** Set for a file in an archive, which has no path on the disk. */
  content?: Uint8Array | undefined;
}

export function readConfigAt({ path, content }: ConfigLocation): Uint8Array {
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

/**
 * Keeps a path that a program gives from meaning standard input. In the library, "-" is a file's name like any other.
 */
export function asFilePath(path: string): string {
  return path === STDIN ? `./${path}` : path;
}
