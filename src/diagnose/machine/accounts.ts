import { baseName } from "../../config/catalog/file-names.js";
import { isRecord } from "../../util/arguments.js";
import { uniqueBy } from "../../util/collections.js";
import { exists, type Root, tableOf, textAt } from "./root.js";

export interface Account {
  id: string;
  /** The ids of the account's groups. */
  groupIds: Set<string>;
}

export interface Accounts {
  users: ReadonlyMap<string, Account>;
  /** The id of each group. cupsd compares groups by id. */
  groups: ReadonlyMap<string, string>;
  /** For each database, true if the files hold all accounts and no directory service has more. */
  complete: Readonly<Record<"passwd" | "group", boolean>>;
}

const LOCAL_SOURCES = /^(?:files|compat|systemd|\[.*|.*\])$/;
const USERDB_FOLDERS = ["/etc/userdb", "/run/userdb", "/run/host/userdb", "/usr/lib/userdb"];

function sourcesOf(root: Root, database: string): string[] {
  return (
    tableOf(root, "/etc/nsswitch.conf", /[\s:]+/)
      ?.find(([name]) => name === database)
      ?.slice(1) ?? []
  );
}

/** The sources of accounts in nsswitch.conf besides the machine's own files. */
export function directoryServicesOf(root: Root): string[] {
  return sourcesOf(root, "passwd").filter((source) => !LOCAL_SOURCES.test(source));
}

function isComplete(root: Root, database: string, rows: readonly string[][]): boolean {
  // Under compat, a line that starts with + brings in NIS.
  return (
    sourcesOf(root, database).every((source) => LOCAL_SOURCES.test(source)) &&
    !rows.some(([name]) => name?.startsWith("+"))
  );
}

function recordAt(root: Root, path: string): Record<string, unknown> {
  try {
    const record: unknown = JSON.parse(textAt(root, path) ?? "");
    return isRecord(record) ? record : {};
  } catch {
    return {};
  }
}

/** The accounts that nss-systemd adds, as rows of passwd and group, and as pairs of a user and a group. */
function userdbOf(root: Root): { passwd: string[][]; group: string[][]; members: string[][] } {
  const files = USERDB_FOLDERS.flatMap((folder) => (root.list(folder) ?? []).map((name) => `${folder}/${name}`));
  const filesEndingIn = (suffix: string, database: string): string[] =>
    sourcesOf(root, database).includes("systemd") ? files.filter((path) => path.endsWith(suffix)) : [];
  const users = filesEndingIn(".user", "passwd").map((path) => recordAt(root, path));
  const groups = filesEndingIn(".group", "group").map((path) => recordAt(root, path));
  const names = (list: unknown): string[] => (Array.isArray(list) ? list.map(String) : []);
  return {
    passwd: users.map(({ userName, uid, gid = uid }) => [userName, "", uid, gid].map(String)),
    group: groups.map(({ groupName, gid, members }) => [groupName, "", gid, names(members)].map(String)),
    members: [
      ...filesEndingIn(".membership", "group").map((path) =>
        baseName(path)
          .replace(/\.membership$/, "")
          .split(":"),
      ),
      ...users.flatMap(({ userName, memberOf }) => names(memberOf).map((group) => [String(userName), group])),
    ],
  };
}

/**
 * Reads the users and groups. Undefined if the files cannot be read, or on a Mac, which keeps its accounts elsewhere.
 */
export function readAccounts(root: Root): Accounts | undefined {
  const [passwd, group] = ["/etc/passwd", "/etc/group"].map((path) => tableOf(root, path, ":"));
  if (!passwd || !group || exists(root, "/System/Library")) return undefined;
  const userdb = userdbOf(root);
  const firstOfEachName = (rows: string[][]): string[][] => uniqueBy(rows, ([name]) => name);
  const groupRows = [...group, ...userdb.group];
  const groups = new Map(firstOfEachName(groupRows).map(([name = "", , id = ""]) => [name, id]));
  const users = new Map(
    firstOfEachName([...passwd, ...userdb.passwd]).map(([name = "", , id = "", groupId = ""]) => [
      name,
      { id, groupIds: new Set([groupId]) },
    ]),
  );
  for (const [, , id = "", members = ""] of groupRows)
    for (const member of members.split(",")) users.get(member)?.groupIds.add(id);
  for (const [user = "", name = ""] of userdb.members) users.get(user)?.groupIds.add(groups.get(name) ?? name);
  const hasAllUsers = isComplete(root, "passwd", passwd);
  return { users, groups, complete: { passwd: hasAllUsers, group: isComplete(root, "group", group) } };
}

/** A user's or group's id as a number. Undefined for a name. */
export function numericId(text: string): number | undefined {
  const id = Number(text);
  return Number.isNaN(id) ? undefined : id;
}

/** Every name of each group that the user is in. */
export function groupsOfUser({ users, groups }: Accounts, user: string): string[] | undefined {
  const account = users.get(user);
  return account && [...groups].filter(([, id]) => account.groupIds.has(id)).map(([name]) => name);
}

export function membersOf({ users, groups }: Accounts, names: readonly string[]): string[] {
  const ids = names.flatMap((name) => groups.get(name) ?? []);
  return [...users].filter(([, { groupIds }]) => ids.some((id) => groupIds.has(id))).map(([name]) => name);
}
