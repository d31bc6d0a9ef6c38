import { fstatSync, statSync, writeSync } from "node:fs";
import { escapeControls } from "../../util/escape.js";
import { decode } from "../../util/source.js";
import { errorCode, ioError, sleep } from "./system.js";

const STDOUT = 1;
const STDERR = 2;
const closedStreams = new Set<number>();

/**
 * Writes synchronously, so that output keeps its order and a slow reader holds the run back. A closed pipe is no error.
 */
function writeTo(fd: number, data: string | Uint8Array): void {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length && !closedStreams.has(fd); ) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      if (errorCode(error) === "EAGAIN") sleep(2);
      else if (fd === STDERR || errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET")
        closedStreams.add(fd);
      else throw ioError("write to", "standard output", error);
    }
  }
}

export function output(data: string | Uint8Array): void {
  writeTo(STDOUT, data);
}

export function outputLines(lines: readonly string[]): void {
  output(lines.map((line) => `${escapeControls(line)}\n`).join(""));
}

/** Prints a message on standard error. */
export function printMessage(message: string): void {
  writeTo(STDERR, `${message.split("\n").map(escapeControls).join("\n")}\n`);
}

function isTerminal(fd: number): boolean {
  // Touching process.stdout loads the stream modules, which a run into a pipe or /dev/null can do without.
  const stats = fstatSync(fd);
  if (!stats.isCharacterDevice() || stats.rdev === statSync("/dev/null", { throwIfNoEntry: false })?.rdev) return false;
  return (fd === STDOUT ? process.stdout : process.stderr).isTTY === true;
}

export function outputIsTerminal(): boolean {
  return isTerminal(STDOUT);
}

export function useColor(): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && outputIsTerminal();
}

/** Shows "3 of 40 files" on a terminal, once a run has taken half a second. */
export class Progress {
  private nextUpdate: number = Date.now() + 500;
  private shown = false;
  private done = 0;

  constructor(private readonly total: number) {}

  step(): void {
    this.done++;
    if (Date.now() < this.nextUpdate || this.done === this.total) return;
    if (!isTerminal(STDERR)) {
      this.nextUpdate = Infinity;
      return;
    }
    this.nextUpdate = Date.now() + 100;
    this.shown = true;
    writeTo(STDERR, `\r${this.done} of ${this.total} files`);
  }

  clear(): void {
    if (this.shown) writeTo(STDERR, "\r\u001b[K");
    this.shown = false;
  }
}

/** Prints a config. A pipe or file gets the exact bytes, and a terminal gets the control characters escaped. */
export function outputConfig(bytes: Uint8Array): void {
  const shown = outputIsTerminal()
    ? decode(bytes)
        .text.replace(/\r\n?/g, "\n")
        .replace(/[^\t\n]+/g, escapeControls)
    : bytes;
  output(shown);
}

/** The width at which to wrap. Undefined for a pipe, where a message stays on one line for grep. */
export function terminalWidth(): number | undefined {
  return outputIsTerminal() ? Math.max(40, process.stdout.columns || Number(process.env.COLUMNS) || 80) : undefined;
}
