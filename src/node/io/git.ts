// The files that differ from a commit, and what they held there. Nothing in the repository is changed.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { badOption, CupsconfError } from "../../util/error.js";
import { escapeControls, quote } from "../../util/escape.js";
import { LIMITS } from "../../util/limits.js";
import { shortPath } from "./paths.js";
import { errorCode } from "./system.js";

/** A path is missing on the side on which the file does not exist. */
export interface ChangedFile {
  oldPath?: string | undefined;
  path?: string | undefined;
  /** The id of the old content. */
  blob?: string | undefined;
}

const MOST_OUTPUT = 1024 ** 3;
const SUBMODULE = "160000";

const FETCH_ALL =
  "Fetch its history with git fetch --unshallow, or with fetch-depth: 0 on GitHub and GIT_DEPTH: 0 on GitLab.";

function run(args: readonly string[], input?: string): { output: Buffer | undefined; complaint: string } {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: "0" };
  const { error, status, stdout, stderr } = spawnSync("git", args, { input, env, maxBuffer: MOST_OUTPUT });
  if (errorCode(error) === "ENOENT") throw new CupsconfError("io", "--since needs git, which is not on the PATH.");
  const complaint = escapeControls((error?.message ?? String(stderr)).split("\n")[0] ?? "").replace(/^fatal: /, "");
  return { output: status === 0 ? stdout : undefined, complaint };
}

function git(args: readonly string[], input?: string): Buffer {
  const { output, complaint } = run(args, input);
  if (!output) throw new CupsconfError("io", `--since cannot read the repository. git says: ${complaint}`);
  return output;
}

/** Undefined where git says no. */
function answerTo(...args: string[]): string | undefined {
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

/** Between a commit and the files as they are now, those that git does not track yet included. */
export function changedSince(base: string, places: readonly string[]): ChangedFile[] {
  const top = git(["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, "");
  const here = (name: string | undefined): string => shortPath(join(top, name ?? ""));
  const fieldsOf = (...args: string[]): string[] =>
    git([...args, "--", ...places])
      .toString()
      .split("\0")
      .slice(0, -1);
  const fields = fieldsOf("-c", "diff.relative=false", "diff", "--raw", "-z", "--no-abbrev", "--find-renames", base);
  const files: ChangedFile[] = [];
  for (let at = 0; at < fields.length; ) {
    const [oldMode, , blob, , status = ""] = (fields[at++] ?? "").slice(1).split(" ");
    const first = here(fields[at++]);
    const path = /^[RC]/.test(status) ? here(fields[at++]) : first;
    if (status === "A") files.push({ path });
    else if (oldMode !== SUBMODULE) files.push({ oldPath: first, blob, path: status === "D" ? undefined : path });
  }
  const untracked = fieldsOf("ls-files", "-z", "--others", "--exclude-standard", "--full-name");
  return [...files, ...untracked.map((name) => ({ path: here(name) }))];
}

/** By id. What is too large to be a config is left out. */
export function readBlobs(ids: readonly string[]): Map<string, Uint8Array> {
  const asked = (some: readonly string[]): string => some.map((id) => `${id}\n`).join("");
  const sizes = git(["cat-file", "--batch-check=%(objectsize)"], asked(ids)).toString().split("\n").map(Number);
  const wanted = [...ids.entries()].filter(([at]) => (sizes[at] ?? Infinity) <= LIMITS.jsonBytes);
  const all = git(["cat-file", "--batch=%(objectname)"], asked(wanted.map(([, id]) => id)));
  const blobs = new Map<string, Uint8Array>();
  let offset = 0;
  for (const [at, id] of wanted) {
    const start = offset + id.length + 1;
    offset = start + (sizes[at] ?? 0) + 1;
    blobs.set(id, all.subarray(start, offset - 1));
  }
  return blobs;
}

/** Whether a path is one of the commit's, for an argument that no longer exists. */
export function wasThere(base: string, path: string): boolean {
  return Boolean(answerTo("ls-tree", "--name-only", base, "--", path));
}
