// Finds why a path cannot be used. Like the kernel, it goes through the path part by part, and follows links.

import type { OpenedPath } from "../../config/catalog/paths.js";
import { type FileFacts, followLinks, parentOf, type Root } from "./root.js";

/** `path` is the part at fault, which may be a folder on the way. */
export interface PathFault {
  type: "missing" | "dangling" | "no-folder" | "folder" | "link" | "closed" | "insecure" | "not-executable";
  path: string;
  /** For a closed folder: true if the file in it is closed too, as after chmod -R. */
  isClosedInside?: boolean;
}

/** The ids of User and Group. */
export type Helper = Pick<FileFacts, "uid" | "gid">;

// The permission bits of a file mode, as they are for others. Those for the group and the owner are shifted left.
const READ = 4;
const WRITE = 2;
const SEARCH = 1;
const GROUP_SHIFT = 3;
const OWNER_SHIFT = 6;
const OWNER_EXECUTE = SEARCH << OWNER_SHIFT;
const WRITABLE_OR_SETUID = 0o4022;

/** True if the file's mode gives the account a permission. An unknown account is assumed to be in the file's group. */
function allows({ mode, uid, gid }: FileFacts, account: Helper | undefined, permission: number): boolean {
  const allowsOwner = (mode & (permission << OWNER_SHIFT)) !== 0;
  const allowsGroup = (mode & (permission << GROUP_SHIFT)) !== 0;
  const allowsOthers = (mode & permission) !== 0;
  if (!account) return allowsGroup || allowsOthers;
  if (uid === account.uid) return allowsOwner;
  return gid === account.gid ? allowsGroup : allowsOthers;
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
  const { kind, openedByHelpers, createdBy } = opened;
  if (kind === "folder") return facts.isFolder ? undefined : { type: "no-folder", path };
  if (facts.isFolder) return { type: "folder", path };
  if ((kind === "log" || kind === "page") && root.linkTarget(path) !== undefined) return { type: "link", path };
  if (kind === "page") {
    const closed = [parentOf(path), path].find((one) => ((root.stat(one)?.mode ?? READ) & READ) === 0);
    return closed ? { type: "closed", path: closed } : undefined;
  }
  if (kind !== "program")
    return openedByHelpers && createdBy === "package" && !allows(facts, helper, READ)
      ? { type: "closed", path }
      : undefined;
  // An unpacked image may belong to whoever unpacked it.
  const rootId = root.kind === "machine" ? 0 : (root.stat("/etc")?.uid ?? 0);
  for (const one of [parentOf(path), path]) {
    const { mode, uid } = root.stat(one) ?? facts;
    if ((mode & WRITABLE_OR_SETUID) !== 0 || uid !== rootId) return { type: "insecure", path: one };
  }
  const isExecutable = openedByHelpers ? allows(facts, helper, SEARCH) : (facts.mode & OWNER_EXECUTE) !== 0;
  return isExecutable ? undefined : { type: "not-executable", path };
}

export function faultOf(
  root: Root,
  path: string,
  opened: OpenedPath,
  helper: Helper | undefined,
): PathFault | undefined {
  const onTheWay = faultOnTheWay(root, path);
  const isCreatedByCupsd = onTheWay?.type === "missing" && onTheWay.path === path && opened.createdBy === "cupsd";
  if (onTheWay && !isCreatedByCupsd) return onTheWay;
  const facts = root.stat(path);
  const closed = opened.openedByHelpers ? closedFolder(root, path, helper) : undefined;
  const own = facts && faultOfFile(root, path, facts, opened, helper);
  const isClosedInside = own?.type === "closed" || own?.type === "not-executable";
  return closed && (!own || isClosedInside) ? { type: "closed", path: closed, isClosedInside } : own;
}

/** The path, or the folder above it, whose mode keeps an account from reading or writing it. */
export function firstForbiddenPath(
  root: Root,
  path: string,
  { uid, gids }: { uid: number; gids: readonly number[] },
  use: "read" | "write",
): string | undefined {
  const real = followLinks(path, (step) => root.linkTarget(step)) ?? path;
  return stepsTo(real).find((step) => {
    const facts = root.stat(step);
    const permission = step === real ? { read: READ, write: WRITE }[use] : SEARCH;
    return facts && !allows(facts, { uid, gid: gids.includes(facts.gid) ? facts.gid : -1 }, permission);
  });
}
