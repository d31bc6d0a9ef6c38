import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";

/** cp is run by its full path, since cupsconf often runs as root and must not depend on PATH. */
const CP = "/bin/cp";

let hasGnuCp: boolean | undefined;

/**
 * Gives an open file the mode, ACL, extended attributes and SELinux label of another, in place of those that it took
 * from its folder. Node.js can neither read nor write these, so it asks GNU cp. False where that cannot be done.
 */
export function copyAttributes(from: string, to: number): boolean {
  hasGnuCp ??= spawnSync(CP, ["--version"], { encoding: "latin1" }).stdout?.includes("GNU coreutils") === true;
  if (!hasGnuCp) return false;
  // cp refuses to keep a label on a kernel without SELinux, where the label is an attribute like any other.
  const label = existsSync("/sys/fs/selinux/enforce") ? ",context" : "";
  const source = openSync(from, "r");
  try {
    // cp gets descriptors and not names, so that nobody can swap a file in between.
    const args = ["--attributes-only", `--preserve=mode,ownership,xattr${label}`, "/proc/self/fd/3", "/proc/self/fd/4"];
    return spawnSync(CP, args, { stdio: ["ignore", "ignore", "ignore", source, to] }).status === 0;
  } finally {
    closeSync(source);
  }
}
