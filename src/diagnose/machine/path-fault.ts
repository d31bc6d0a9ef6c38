// Why a path cannot be used, found as the kernel would: part by part, and through links.

import type { OpenedPath } from "../../config/catalog/paths.js";
import { type FileFacts, followLinks, parentOf, type Root } from "./root.js";

/** `path` is the part at fault, which may be a folder on the way. */
export interface PathFault {
  type: "missing" | "dangling" | "no-folder" | "folder" | "link" | "closed" | "insecure" | "not-executable";
  path: string;
  /** For a closed folder: what lies in it is closed too, as after chmod -R. */
  isClosedInside?: boolean;
}

/** The ids of User and Group. */
export type Helper = Pick<FileFacts, "uid" | "gid">;

// The permission bits of a file mode.
const READ = 4;
const WRITE = 2;
const SEARCH = 1;
const WRITABLE_OR_SETUID = 0o4022;

/** With no accounts at hand, the helpers may be in the file's group. */
function allows({ mode, uid, gid }: FileFacts, helper: Helper | undefined, right: number): boolean {
  if (!helper) return (mode & (right | (right << 3))) !== 0;
  if (uid === helper.uid) return (mode & (right << 6)) !== 0;
  return (mode & (gid === helper.gid ? right << 3 : right)) !== 0;
}

/** The folders on the way to a path, from the top down, and then the path itself. */
function stepsTo(path: string): string[] {
  return path === "/" ? [] : [...stepsTo(parentOf(path)), path.replace(/\/+$/, "")];
}

function faultOnTheWay(root: Root, path: string): PathFault | undefined {
  for (const step of stepsTo(path)) {
    const presence = root.presence(step);
    if (presence === "hidden") return undefined;
    if (presence === "missing")
      return { type: root.linkTarget(step) === undefined ? "missing" : "dangling", path: step };
    if (step !== path && !root.stat(step)?.isFolder) return { type: "no-folder", path: step };
  }
  return undefined;
}

function closedFolder(root: Root, path: string, helper: Helper | undefined): string | undefined {
  const real = followLinks(path, (step) => root.linkTarget(step)) ?? path;
  return [path, real]
    .flatMap((one) => stepsTo(parentOf(one)))
    .find((folder) => {
      const facts = root.stat(folder);
      return facts && !allows(facts, helper, SEARCH);
    });
}

function faultOfFile(
  root: Root,
  path: string,
  facts: FileFacts,
  opened: OpenedPath,
  helper: Helper | undefined,
): PathFault | undefined {
  const { kind, byHelpers, madeBy } = opened;
  if (kind === "folder") return facts.isFolder ? undefined : { type: "no-folder", path };
  if (facts.isFolder) return { type: "folder", path };
  if ((kind === "log" || kind === "page") && root.linkTarget(path) !== undefined) return { type: "link", path };
  if (kind === "page") {
    const closed = [parentOf(path), path].find((one) => ((root.stat(one)?.mode ?? READ) & READ) === 0);
    return closed ? { type: "closed", path: closed } : undefined;
  }
  if (kind !== "program")
    return byHelpers && madeBy === "package" && !allows(facts, helper, READ) ? { type: "closed", path } : undefined;
  // An unpacked image may belong to whoever unpacked it.
  const rootId = root.kind === "machine" ? 0 : (root.stat("/etc")?.uid ?? 0);
  for (const one of [parentOf(path), path]) {
    const { mode, uid } = root.stat(one) ?? facts;
    if ((mode & WRITABLE_OR_SETUID) !== 0 || uid !== rootId) return { type: "insecure", path: one };
  }
  const isExecutable = byHelpers ? allows(facts, helper, SEARCH) : (facts.mode & 0o100) !== 0;
  return isExecutable ? undefined : { type: "not-executable", path };
}

export function faultOf(
  root: Root,
  path: string,
  opened: OpenedPath,
  helper: Helper | undefined,
): PathFault | undefined {
  const onTheWay = faultOnTheWay(root, path);
  const isMade = onTheWay?.type === "missing" && onTheWay.path === path && opened.madeBy === "cupsd";
  if (onTheWay && !isMade) return onTheWay;
  const facts = root.stat(path);
  const closed = opened.byHelpers ? closedFolder(root, path, helper) : undefined;
  const own = facts && faultOfFile(root, path, facts, opened, helper);
  const isClosedInside = own?.type === "closed" || own?.type === "not-executable";
  return closed && (!own || isClosedInside) ? { type: "closed", path: closed, isClosedInside } : own;
}

/** The path, or the folder above it, whose mode keeps an account from reading or writing it. */
export function keptOutAt(
  root: Root,
  path: string,
  { uid, gids }: { uid: number; gids: readonly number[] },
  use: "read" | "write",
): string | undefined {
  const real = followLinks(path, (step) => root.linkTarget(step)) ?? path;
  return stepsTo(real).find((step) => {
    const facts = root.stat(step);
    const right = step === real ? { read: READ, write: WRITE }[use] : SEARCH;
    return facts && !allows(facts, { uid, gid: gids.includes(facts.gid) ? facts.gid : -1 }, right);
  });
}
