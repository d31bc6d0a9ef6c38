import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const BIN = resolve("bin/cupsconf.js");

/** A folder with the given files, removed when the test ends, and ways to work in it. */
export function scratch(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "cupsconf-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name) => join(root, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  write(".bin/cupsconf", `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`);
  chmodSync(path(".bin/cupsconf"), 0o755);
  const options = {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: { ...process.env, PATH: `${path(".bin")}:${process.env.PATH}` },
  };
  return {
    root,
    path,
    write,
    read: (name) => readFileSync(path(name), "utf8"),
    run: (args, input) =>
      spawnSync(process.execPath, [BIN, ...(Array.isArray(args) ? args : args.split(" "))], { ...options, input }),
    /** With cupsconf on the PATH. `wrapper` is a command to run the shell under. */
    shell: (script, wrapper = []) => {
      const [command, ...args] = [...wrapper, "bash", "-c", script];
      return spawnSync(command, args, options);
    },
  };
}
