// Asks git about the repository around the current folder. Nothing in the repository is changed.

import { spawnSync } from "node:child_process";
import { badOption, CupsconfError } from "../../util/error.js";
import { escapeControls, quote } from "../../util/escape.js";
import { errorCode } from "./system.js";

/** A path is missing on the side on which the file does not exist. */
export interface ChangedFile {
  oldPath?: string | undefined;
  path?: string | undefined;
}

const MOST_OUTPUT = 1024 ** 3;

/** A shallow clone has only one branch too, so --unshallow alone does not bring the ref. */
const FETCH_ALL =
  "Fetch its history with git fetch --unshallow origin '+refs/heads/*:refs/remotes/origin/*', or with fetch-depth: 0 on GitHub and GIT_DEPTH: 0 on GitLab.";

function run(
  args: readonly string[],
  input?: string,
  more: NodeJS.ProcessEnv = {},
): { output: Buffer | undefined; complaint: string } {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: "0", ...more };
  const { error, status, stdout, stderr } = spawnSync("git", args, { input, env, maxBuffer: MOST_OUTPUT });
  if (errorCode(error) === "ENOENT") throw new CupsconfError("io", "--since needs git, which is not on the PATH.");
  const complaint = escapeControls((error?.message ?? String(stderr)).split("\n")[0] ?? "").replace(/^fatal: /, "");
  return { output: status === 0 ? stdout : undefined, complaint };
}

export function git(args: readonly string[], input?: string, env?: NodeJS.ProcessEnv): Buffer {
  const { output, complaint } = run(args, input, env);
  if (!output) throw new CupsconfError("io", `--since cannot read the repository. git says: ${complaint}`);
  return output;
}

/** Undefined where git says no. */
export function answerTo(...args: string[]): string | undefined {
  return run(args).output?.toString().trim();
}

/** The commit from which the current one has branched off `ref`, so that what `ref` has gained since does not count. */
export function baseOf(ref: string): string {
  const isShallow = git(["rev-parse", "--is-shallow-repository"]).toString().trim() === "true";
  const commitOf = (name: string): string | undefined =>
    name.startsWith("-") ? undefined : answerTo("rev-parse", "--verify", "--quiet", `${name}^{commit}`);
  const commit = commitOf(ref);
  if (!commit) {
    const remote = commitOf(`origin/${ref}`) ? ` Did you mean origin/${escapeControls(ref)}?` : "";
    const shallow = isShallow ? ` This clone is shallow. ${FETCH_ALL}` : "";
    throw badOption(`git has no branch, tag or commit ${quote(ref)}.${remote || shallow}`);
  }
  const base = answerTo("merge-base", commit, "HEAD");
  if (!base && isShallow)
    throw new CupsconfError(
      "io",
      `This clone is shallow, and lacks the commit where it left ${quote(ref)}. ${FETCH_ALL}`,
    );
  return base ?? commit;
}

/** The fields of a command's output under -z. */
export function fieldsOf(args: readonly string[], env?: NodeJS.ProcessEnv): string[] {
  return git(args, undefined, env).toString().split("\0").slice(0, -1);
}

export function repositoryTop(): string {
  return git(["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, "");
}

/** The files that differ from a commit, untracked ones included, by their paths from the top of the repository. */
export function changedSince(top: string, base: string): ChangedFile[] {
  const fields = fieldsOf([
    "-C",
    top,
    "diff",
    "--name-status",
    "-z",
    "--find-renames",
    "--ignore-submodules=none",
    base,
    "--",
  ]);
  const files: ChangedFile[] = [];
  while (fields.length > 0) {
    const [status = "", first] = fields.splice(0, 2);
    const path = /^[RC]/.test(status) ? fields.shift() : first;
    files.push({ oldPath: status === "A" ? undefined : first, path: status === "D" ? undefined : path });
  }
  const untracked = fieldsOf(["-C", top, "ls-files", "-z", "--others", "--exclude-standard"]);
  return [...files, ...untracked.map((path) => ({ path }))];
}

/** The files and folders that are no part of the repository, since git ignores them. A folder ends in a slash. */
export function ignoredByGit(top: string): string[] {
  return fieldsOf(["-C", top, "ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"]);
}
