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
  return new CupsconfError("io", message, { cause });
}

/** Blocks the thread. Node.js has no synchronous sleep, so this waits for a value that nobody changes. */
export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Puts the file's path before the message of a library error, since the library knows only the content. */
export function withPathInMessage(path: string, error: unknown): unknown {
  if (!(error instanceof CupsconfError) || error.code === "io") return error;
  const message = error.message.replace(/^/gm, () => `${escapeControls(path)}: `);
  return new CupsconfError(error.code, message, error);
}

/** Runs `work`, and puts the file's path before the message of any error of ours. */
export function withPathInErrors<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw withPathInMessage(path, error);
  }
}

/** Runs `work`, and returns undefined if it throws anything. Use it for facts that the caller can do without. */
export function tryQuietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
