import { closeSync, constants, existsSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { LIMITS } from "../text/limits.js";
import { errorCode, ioError, sleep } from "./system.js";

export const STDIN = "-";

export function displayName(path: string): string {
  return path === STDIN ? "<stdin>" : path;
}

function tooLarge(limit: number): Error {
  return new Error(`it is larger than ${limit / 1024 / 1024} MiB, which is past cupsconf's limit`);
}

function readAll(fd: number, limit: number, expected: number): Buffer {
  let buffer = Buffer.allocUnsafe(expected > 0 ? expected + 1 : 65536);
  for (let length = 0; ; ) {
    if (length > limit) throw tooLarge(limit);
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, limit + 1));
    try {
      const count = readSync(fd, buffer, length, buffer.length - length, null);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
      if (length === expected) return buffer.subarray(0, length);
    } catch (error) {
      if (errorCode(error) === "EOF") return buffer.subarray(0, length);
      if (errorCode(error) !== "EAGAIN") throw error;
      sleep(5);
    }
  }
}

/** A file's bytes as they are. Pipes are fine, for `<(git show …)`; devices and endless input are not. */
export function readBytes(path: string, limit: number = LIMITS.bytes): Buffer {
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

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** cupsd unpacks a gzip file whatever its name. */
export function unpacked(bytes: Uint8Array, path: string): Uint8Array {
  try {
    return isGzip(bytes) ? gunzipSync(bytes, { maxOutputLength: LIMITS.bytes }) : bytes;
  } catch (error) {
    throw ioError(
      "unpack",
      displayName(path),
      errorCode(error) === "ERR_BUFFER_TOO_LARGE" ? tooLarge(LIMITS.bytes) : error,
    );
  }
}

export function readConfig(path: string): Uint8Array {
  return unpacked(readBytes(path), path);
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
