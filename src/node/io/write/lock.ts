import { closeSync, lstatSync, mkdirSync, openSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { escapeControls } from "../../../util/escape.js";
import { errorCode } from "../system.js";
import { isUnwritable, sharedTempPath, siblingTempPath } from "./companions.js";

/** How long to wait for one owner to release the lock. The time starts again with each new owner. */
const WAIT_MS = 30_000;

/**
 * The age at which a lock counts as abandoned. otherHost: its owner is on another machine. empty: its owner was killed
 * before it wrote its id. any: no write takes so long, so the process id must have been reused.
 */
const STALE_MS = { otherHost: 20_000, empty: 2_000, any: 300_000 };

function modifiedTimeOf(path: string): number | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.mtimeMs;
}

function ageOf(path: string): number {
  // A clock that was set back must not keep a lock young.
  return Math.abs(Date.now() - (modifiedTimeOf(path) ?? Date.now()));
}

function isAbandoned(lock: string): boolean {
  if (ageOf(lock) > STALE_MS.any) return true;
  try {
    const [, pid, host] = /^(\d+) (.*)$/.exec(readFileSync(lock, "utf8")) ?? [];
    if (host !== hostname()) return ageOf(lock) > (pid ? STALE_MS.otherHost : STALE_MS.empty);
    // Signal 0 is not sent. The call only throws if there is no such process.
    process.kill(Number(pid), 0);
    // In a container, each run may get the same id.
    return Number(pid) === process.pid && ageOf(lock) > process.uptime() * 1000;
  } catch (error) {
    // Only a missing process counts. If the lock file has just gone, somebody else may own the lock by now.
    return errorCode(error) === "ESRCH";
  }
}

/**
 * Removes an abandoned lock. Two waiters may both find it, so a second lock keeps one from removing the other's new
 * lock.
 */
function clearAbandoned(lock: string): void {
  const guard = `${lock}-clearing`;
  try {
    mkdirSync(guard);
  } catch {
    if (ageOf(guard) > STALE_MS.empty) rmSync(guard, { recursive: true, force: true });
    return;
  }
  try {
    const before = modifiedTimeOf(lock);
    if (before !== undefined && isAbandoned(lock) && modifiedTimeOf(lock) === before) rmSync(lock, { force: true });
  } catch {
    // We may not remove the lock. The wait then times out, with a message that says what to do.
  } finally {
    rmSync(guard, { recursive: true, force: true });
  }
}

function tryLock(lock: string): boolean {
  let fd: number;
  try {
    fd = openSync(lock, "wx", 0o644);
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
  try {
    writeSync(fd, `${process.pid} ${hostname()}`);
    return true;
  } catch (error) {
    rmSync(lock, { force: true });
    throw error;
  } finally {
    closeSync(fd);
  }
}

async function acquire(lock: string): Promise<() => void> {
  let owner = { modified: modifiedTimeOf(lock), since: Date.now() };
  while (!tryLock(lock)) {
    const modified = modifiedTimeOf(lock);
    if (modified !== owner.modified) owner = { modified, since: Date.now() };
    if (Date.now() - owner.since > WAIT_MS)
      throw new Error(
        `it has been locked for ${WAIT_MS / 1000} seconds. If no other cupsconf is using it, remove ${escapeControls(lock)}`,
      );
    if (isAbandoned(lock)) clearAbandoned(lock);
    await pause(10 + Math.random() * 20);
  }
  if (ageOf(`${lock}-clearing`) > STALE_MS.empty) rmSync(`${lock}-clearing`, { recursive: true, force: true });
  return () => rmSync(lock, { force: true });
}

/** Keeps other cupsconf commands off a file until the returned function is called. */
export async function lock(realPath: string): Promise<() => void> {
  const stats = statSync(realPath, { throwIfNoEntry: false });
  // A hard link to the file may be in any folder, so the lock has to be in the shared one.
  if (stats && stats.nlink > 1) return acquire(sharedTempPath(stats, "lock"));
  try {
    return await acquire(siblingTempPath(realPath, "lock"));
  } catch (error) {
    if (!stats || !isUnwritable(error)) throw error;
    return acquire(sharedTempPath(stats, "lock"));
  }
}
