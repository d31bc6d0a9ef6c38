// The two things that working out a deployment needs from this computer: GNU sed, and a limit on time.

import { spawnSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import type { DeploymentTools, SedOutcome } from "../../repository/target/deployment.js";
import { escapeControls } from "../../util/escape.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import { errorCode } from "./system.js";

const MAX_MILLISECONDS = 2000;
const MAX_MEMORY_KIB = 256 * 1024;

/** macOS has no limit on a process's memory, so there only the limits on time and output hold. */
const WITH_MEMORY_LIMIT = `ulimit -v ${MAX_MEMORY_KIB} 2>/dev/null; exec "$@"`;

/** A relative entry of the PATH would find a program of the repository. */
function environment(): NodeJS.ProcessEnv {
  const folders = (process.env.PATH ?? "").split(":").filter((folder) => folder.startsWith("/"));
  return { PATH: folders.join(":") || "/usr/bin:/bin", LC_ALL: "C.UTF-8" };
}

function spawnSed(program: string, args: readonly string[], input: string): ReturnType<typeof spawnSync> {
  // With --sandbox, sed refuses the commands that read a file, write one or run a program.
  return spawnSync("/bin/sh", ["-c", WITH_MEMORY_LIMIT, "sh", program, "--sandbox", ...args], {
    input,
    cwd: "/",
    env: environment(),
    timeout: MAX_MILLISECONDS,
    killSignal: "SIGKILL",
    maxBuffer: LIMITS.bytes,
  });
}

export class LocalDeploymentTools implements DeploymentTools {
  /** null if this computer has no GNU sed. */
  private sed: string | null | undefined;

  runSed(args: readonly string[], input: string): SedOutcome {
    this.sed ??= ["sed", "gsed"].find((program) => spawnSed(program, ["-e", ""], "").status === 0) ?? null;
    if (this.sed === null) return { type: "no-gnu-sed" };
    if (args.some((arg) => arg.includes("\0"))) return { type: "failed", reason: "Its script has a NUL byte." };
    const { status, error, stdout, stderr } = spawnSed(this.sed, args, input);
    if (status === 0) return { type: "output", text: String(stdout) };
    if (errorCode(error) === "ETIMEDOUT")
      return { type: "failed", reason: `sed does not end within ${MAX_MILLISECONDS / 1000} seconds.` };
    const complaint = String(stderr ?? "").split("\n")[0] ?? "";
    if (/sandbox/.test(complaint))
      return {
        type: "failed",
        reason: "Its script reads, writes or runs something else, which cupsconf does not let it do.",
      };
    if (errorCode(error) === "ENOBUFS" || /memory/.test(complaint) || complaint === "")
      return { type: "failed", reason: "sed needs more memory than cupsconf gives it." };
    return { type: "failed", reason: `It fails with: ${escapeControls(complaint)}` };
  }

  withTimeLimit<T>(work: () => T): T {
    try {
      return runInNewContext("work()", { work }, { timeout: MAX_MILLISECONDS });
    } catch (error) {
      if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      throw limitExceeded(`Its regular expression takes more than ${MAX_MILLISECONDS / 1000} seconds`);
    }
  }
}
