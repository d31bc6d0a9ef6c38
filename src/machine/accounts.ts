import { groupBy } from "../text/collections.js";
import { type Installation, tableOf } from "./root.js";

export interface Accounts {
  /** The groups of each user. */
  users: ReadonlyMap<string, readonly string[]>;
  groups: ReadonlySet<string>;
  /** Whether the files hold them all, and no directory service has more. */
  complete: Readonly<Record<"passwd" | "group", boolean>>;
}

/** systemd's source adds only the accounts of its own services. */
const LOCAL_SOURCES = /^(?:files|compat|systemd|\[.*|.*\])$/;

function isComplete(installation: Pick<Installation, "read">, database: string, rows: readonly string[][]): boolean {
  const line = tableOf(installation, "/etc/nsswitch.conf", /[\s:]+/)?.find(([name]) => name === database);
  // Under compat, a line that starts with + brings in NIS.
  return (
    (line ?? []).slice(1).every((source) => LOCAL_SOURCES.test(source)) && !rows.some(([name]) => name?.startsWith("+"))
  );
}

/** Undefined if the machine's files cannot be read, or if it is a Mac, which keeps its accounts elsewhere. */
export function readAccounts(installation: Pick<Installation, "read" | "presence">): Accounts | undefined {
  const [passwd, group] = ["/etc/passwd", "/etc/group"].map((path) => tableOf(installation, path, ":"));
  if (!passwd || !group || installation.presence("/System/Library") === "there") return undefined;
  const byId = groupBy(group, ([, , id]) => id);
  const users = new Map(passwd.map(([name = "", , , id]) => [name, (byId.get(id) ?? []).map(([own = ""]) => own)]));
  for (const [name = "", , , members = ""] of group)
    for (const member of members.split(",")) users.get(member)?.push(name);
  return {
    users,
    groups: new Set(group.map(([name = ""]) => name)),
    complete: { passwd: isComplete(installation, "passwd", passwd), group: isComplete(installation, "group", group) },
  };
}
