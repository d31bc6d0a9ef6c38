// Determines which shell runs a script. The shells differ in what `echo` does with -e and with backslashes.

import type { ShellDialect } from "../programs/printing.js";
import type { TargetSystem } from "../target/target-system.js";

/** The dialect of /bin/sh, which is dash on Debian and Ubuntu. A bare version of CUPS names no system. */
export function systemDialect({ releaseName, release }: TargetSystem): ShellDialect {
  if (/^(?:debian|ubuntu)/.test(release.name)) return "dash";
  const namesNoSystem = releaseName === undefined || /^\d/.test(release.name);
  return namesNoSystem ? "unknown" : "bash";
}

/** The dialect of the shell that `text` names: a program, a script's first line, or a Dockerfile's SHELL. */
export function dialectNamedIn(text: string, target: TargetSystem): ShellDialect {
  return /\b(?:bash|zsh|ksh)/.test(text) ? "bash" : systemDialect(target);
}
