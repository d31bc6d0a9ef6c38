import { CupsconfError, messageOf } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "a part of the path is not a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ELOOP: "its symbolic links form a loop",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file would be larger than allowed",
  EROFS: "the file system is read-only",
  ENXIO: "it is a socket or a device",
  ENAMETOOLONG: "the name is too long",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function ioError(action: string, path: string, cause: unknown): CupsconfError {
  if (cause instanceof CupsconfError) return cause;
  const message = `Cannot ${action} ${escapeControls(path)}: ${CAUSES[errorCode(cause) ?? ""] ?? messageOf(cause)}.`;
  return new CupsconfError("io", message);
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Names the file in an error of a library call, which knows only content. */
export function named(path: string, error: unknown): unknown {
  if (!(error instanceof CupsconfError) || error.code === "io") return error;
  const message = error.message.replace(/^/gm, () => `${escapeControls(path)}: `);
  return new CupsconfError(error.code, message, error);
}

export function about<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw named(path, error);
  }
}

/** Undefined where it fails: for what is only nice to know. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
