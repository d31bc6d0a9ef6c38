import { closeSync, lstatSync, mkdirSync, openSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as pause } from "node:timers/promises";
import { escapeControls } from "../../../util/escape.js";
import { errorCode } from "../system.js";
import { companion, distantCompanion, isUnwritable } from "./companions.js";

/** For one holder to let go. */
const WAIT_MS = 30_000;

/**
 * When a lock expires. foreign: its holder is on another machine. nameless: it was killed before it wrote its name.
 * any: no write takes so long, so the process that has that id now is another.
 */
const STALE_MS = { foreign: 20_000, nameless: 2_000, any: 300_000 };

function stampOf(path: string): number | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.mtimeMs;
}

function ageOf(path: string): number {
  // A clock that was set back must not keep a lock young.
  return Math.abs(Date.now() - (stampOf(path) ?? Date.now()));
}

function isAbandoned(lock: string): boolean {
  if (ageOf(lock) > STALE_MS.any) return true;
  try {
    const [, pid, host] = /^(\d+) (.*)$/.exec(readFileSync(lock, "utf8")) ?? [];
    if (host !== hostname()) return ageOf(lock) > (pid ? STALE_MS.foreign : STALE_MS.nameless);
    process.kill(Number(pid), 0);
    // In a container, each run may get the same id.
    return Number(pid) === process.pid && ageOf(lock) > process.uptime() * 1000;
  } catch (error) {
    // A holder that has just left is not abandoned: the lock may already be somebody else's.
    return errorCode(error) === "ESRCH";
  }
}

/** Two waiters may both see a dead holder. A second lock keeps one from removing the other's fresh lock. */
function clearAbandoned(lock: string): void {
  const guard = `${lock}-clearing`;
  try {
    mkdirSync(guard);
  } catch {
    if (ageOf(guard) > STALE_MS.nameless) rmSync(guard, { recursive: true, force: true });
    return;
  }
  try {
    const before = stampOf(lock);
    if (before !== undefined && isAbandoned(lock) && stampOf(lock) === before) rmSync(lock, { force: true });
  } catch {
    // It is not ours to remove. The wait then ends with what to do.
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
  let holder = { stamp: stampOf(lock), since: Date.now() };
  while (!tryLock(lock)) {
    const stamp = stampOf(lock);
    if (stamp !== holder.stamp) holder = { stamp, since: Date.now() };
    if (Date.now() - holder.since > WAIT_MS)
      throw new Error(
        `it has been locked for ${WAIT_MS / 1000} seconds. If no other cupsconf is using it, remove ${escapeControls(lock)}`,
      );
    if (isAbandoned(lock)) clearAbandoned(lock);
    await pause(10 + Math.random() * 20);
  }
  if (ageOf(`${lock}-clearing`) > STALE_MS.nameless) rmSync(`${lock}-clearing`, { recursive: true, force: true });
  return () => rmSync(lock, { force: true });
}

/** Keeps other cupsconf commands off a file until the returned function is called. */
export async function lock(realPath: string): Promise<() => void> {
  const stats = statSync(realPath, { throwIfNoEntry: false });
  // Another name of the file may be in any folder.
  if (stats && stats.nlink > 1) return acquire(distantCompanion(stats, "lock"));
  try {
    return await acquire(companion(realPath, "lock"));
  } catch (error) {
    if (!stats || !isUnwritable(error)) throw error;
    return acquire(distantCompanion(stats, "lock"));
  }
}
