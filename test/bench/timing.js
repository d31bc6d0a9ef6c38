// Runs commands and times them, in a scratch folder that bench.js removes.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

// Node reads these certificates at every start, which would flatter any ratio to a bare start.
delete process.env.NODE_EXTRA_CA_CERTS;

export const root = mkdtempSync(join(tmpdir(), "cupsconf-bench-"));
export const CUPSCONF = [process.execPath, resolve("bin/cupsconf.js")];
process.env.XDG_CACHE_HOME = root;

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
export const ms = (laps) => `${median(laps).toFixed(0)} ms`;
/** Taken round by round, since the machine's pace drifts more between rounds than within one. */
export const ratio = (a, b) => median(a.map((lap, round) => lap / b[round])).toFixed(2);

export function write(name, text) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), text);
  return join(root, name);
}

export function time([command, ...args], cwd = ".", highestStatus = 1) {
  const start = performance.now();
  const { status, error, stderr } = spawnSync(command, args, {
    cwd,
    stdio: ["ignore", "ignore", "pipe"],
    maxBuffer: 1 << 28,
  });
  if (error || status > highestStatus) throw error ?? new Error(`${args.join(" ")}: ${stderr}`);
  return performance.now() - start;
}

/** The milliseconds of each command in each round. They take turns, so that a busy spell hits all alike. */
export function race(commands, rounds, cwd, highestStatus) {
  const laps = Array.from({ length: rounds }, () => commands.map((command) => time(command, cwd, highestStatus)));
  return commands.map((_, index) => laps.map((lap) => lap[index]));
}

/** Milliseconds and peak megabytes. */
export function measure(args, cwd) {
  const probe = write(
    "peak.cjs",
    `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(join(root, "peak"))}, String(process.resourceUsage().maxRSS)));`,
  );
  return [time([process.execPath, "-r", probe, ...args], cwd), Number(readFileSync(join(root, "peak"), "utf8")) / 1024];
}
