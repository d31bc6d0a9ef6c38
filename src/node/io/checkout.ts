// Checks a commit out into a private folder, so that it is read exactly as the working folder is: with git's filters
// applied, its links followed and its submodules filled in. Nothing in the repository is changed.

import { mkdirSync, mkdtempSync, readlinkSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { answerTo, fieldsOf, git } from "./git.js";
import { ioError, tryQuietly } from "./system.js";

const LINK_MODE = "120000";
const SUBMODULE_MODE = "160000";

/** Options that keep git's hooks and file monitor away from the temporary index that the checkout uses. */
const QUIET_GIT = [
  "core.hooksPath=/dev/null",
  "core.fsmonitor=false",
  "core.splitIndex=false",
  "core.sparseCheckout=false",
].flatMap((setting) => ["-c", setting]);

export interface Checkout {
  top: string;
  /** The submodules that are there today, and lack the commit that they were at. */
  missingSubmodules: string[];
}

/** Makes a link that leaves the repository point to the same file as it does from the working folder. */
function repointLink(link: string, original: string, top: string): void {
  const target = tryQuietly(() => readlinkSync(link));
  if (target === undefined || isAbsolute(target) || !relative(top, resolve(dirname(link), target)).startsWith(".."))
    return;
  rmSync(link);
  symlinkSync(resolve(dirname(original), target), link);
}

function checkOutInto(
  checkout: Checkout,
  repository: string,
  commit: string,
  folder: string,
  isWanted: (path: string) => boolean,
): void {
  const env = { GIT_INDEX_FILE: join(dirname(checkout.top), "index"), GIT_DIR: undefined, GIT_WORK_TREE: undefined };
  const inRepository = ["-C", repository, ...QUIET_GIT];
  git([...inRepository, "read-tree", commit], undefined, env);
  const entries = fieldsOf([...inRepository, "ls-files", "-z", "--stage"], env).map((entry) => {
    const [mode = "", id = ""] = entry.split(" ", 2);
    return { mode, id, path: entry.slice(entry.indexOf("\t") + 1) };
  });
  // A name that is not UTF-8 cannot be given back to git. Its folder is a gap on today's side.
  const files = entries.filter(
    ({ mode, path }) => mode !== SUBMODULE_MODE && isWanted(path) && !path.includes("\ufffd"),
  );
  mkdirSync(folder, { recursive: true });
  git(
    [...inRepository, "checkout-index", "-z", "--stdin", `--prefix=${folder}/`],
    files.map(({ path }) => `${path}\0`).join(""),
    env,
  );
  for (const { path } of files.filter(({ mode }) => mode === LINK_MODE))
    repointLink(join(folder, path), join(repository, path), checkout.top);
  for (const { id, path } of entries.filter(({ mode }) => mode === SUBMODULE_MODE)) {
    const submodule = join(repository, path);
    const isThere =
      tryQuietly(() => realpathSync.native(submodule)) === answerTo("-C", submodule, "rev-parse", "--show-toplevel");
    if (isThere && answerTo("-C", submodule, "cat-file", "-t", id))
      checkOutInto(checkout, submodule, id, join(folder, path), isWanted);
    else if (isThere) checkout.missingSubmodules.push(relative(checkout.top, join(folder, path)));
  }
}

/** Runs `work` on the files of a commit, and removes them afterwards. */
export async function withCheckout<T>(
  repository: string,
  commit: string,
  isWanted: (path: string) => boolean,
  work: (checkout: Checkout) => Promise<T>,
): Promise<T> {
  let scratch: string;
  try {
    scratch = realpathSync.native(mkdtempSync(join(tmpdir(), "cupsconf-")));
  } catch (error) {
    throw ioError("make a folder in", tmpdir(), error);
  }
  try {
    const checkout: Checkout = { top: join(scratch, "commit"), missingSubmodules: [] };
    checkOutInto(checkout, repository, commit, checkout.top, isWanted);
    return await work(checkout);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
