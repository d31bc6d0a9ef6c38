import { closeSync, lstatSync, mkdirSync, openSync, readFileSync, rmSync, statSync, writeSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { errorCode, sleep } from "./system.js";

const WAIT_MS = 60_000;
/** For a holder that cannot be asked after: on another machine, or killed before it wrote its name. */
const STALE_MS = { foreign: 30_000, nameless: 2_000 };

/** A hidden file beside `path`. */
export function companion(path: string, purpose: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 200)}.cupsconf-${purpose}`);
}

export function isUnwritable(error: unknown): boolean {
  return ["EACCES", "EPERM", "EROFS"].includes(errorCode(error) ?? "");
}

function ageOf(path: string): number {
  return Date.now() - (lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now());
}

function isAbandoned(lock: string): boolean {
  try {
    const [, pid, host] = /^(\d+) (.*)$/.exec(readFileSync(lock, "utf8")) ?? [];
    if (host !== hostname()) return ageOf(lock) > (pid ? STALE_MS.foreign : STALE_MS.nameless);
    process.kill(Number(pid), 0);
    return Number(pid) === process.pid;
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
    const before = lstatSync(lock, { throwIfNoEntry: false });
    const same = (): boolean => lstatSync(lock, { throwIfNoEntry: false })?.mtimeMs === before?.mtimeMs;
    if (before && isAbandoned(lock) && same()) rmSync(lock, { force: true });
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

function acquire(lock: string): () => void {
  for (const deadline = Date.now() + WAIT_MS; !tryLock(lock); sleep(10 + Math.random() * 20)) {
    if (Date.now() > deadline) throw new Error(`another command has held ${lock} for a minute`);
    if (isAbandoned(lock)) clearAbandoned(lock);
  }
  return () => rmSync(lock, { force: true });
}

/** Keeps other cupsconf commands off a file until the returned function is called. */
export function lock(realPath: string): () => void {
  try {
    return acquire(companion(realPath, "lock"));
  } catch (error) {
    const stats = isUnwritable(error) ? statSync(realPath, { throwIfNoEntry: false }) : undefined;
    if (!stats) throw error;
    return acquire(join(tmpdir(), `cupsconf-${stats.dev}-${stats.ino}.lock`));
  }
}
