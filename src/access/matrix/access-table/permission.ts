import { operationName } from "../../../config/catalog/operations/operations.js";
import { operationsDoing, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { joinList } from "../../../util/english.js";
import type { AccessRequest, AuthScheme } from "../../decide/request/request.js";
import { type AuthLevel, isAnyUser, isAuthenticated, requiresLess, type UserSet } from "../classes/identity-classes.js";
import { CREDENTIAL_NOUNS, describeInRequireSyntax } from "../classes/people.js";
import { accessRequestOf, type TaskAccess, type TaskPermission, type TaskRoute } from "../tasks/task-permission.js";

/** The least that a client needs for one task. */
export interface Permission {
  allowed: boolean | "unknown";
  /** Null when no user is asked for; "none" when a name is believed without proof. */
  auth: AuthScheme | null;
  users: string[];
  /** The people that `users` names, as data. */
  people: UserSet[];
  /** required: refused without TLS. requested: the password is asked for only over TLS. */
  encryption: "required" | "requested" | "optional";
  /** Set when the easiest route is not at the path that clients normally use. */
  path?: string;
  /** Set when the easiest route is a form on this page of the web interface. */
  form?: string;
  /** Set when the easiest route is another operation than the usual one. */
  operation?: string;
  /** Set when the cell holds only for a part of the task, such as listing devices: the operations that do that part. */
  partialOperations?: string[];
  /** True if CUPS's own client gets the task done for some user, perhaps with more than the easiest route needs. */
  works?: boolean | "unknown";
  /** Set when the easiest route is easier than that of CUPS's own client. */
  roundabout?: true;
  /** For seeing jobs: the attributes that are left out of other people's, or "all". */
  hidden?: string[];
  example?: AccessRequest;
}

function isAllowed({ easiest, bestCaseLevel }: TaskPermission): Permission["allowed"] {
  if (easiest !== undefined) return true;
  return bestCaseLevel === "impossible" ? false : "unknown";
}

function unusualRouteOf(route: TaskRoute): Pick<Permission, "form" | "path"> {
  if (!("action" in route) || route.isUsual) return {};
  return route.action.form ? { form: route.action.form } : { path: route.action.path };
}

export function permissionOf(taskPermission: TaskPermission): Permission {
  const { easiest, userSets } = taskPermission;
  if (!easiest)
    return { allowed: isAllowed(taskPermission), auth: null, users: [], people: [], encryption: "optional" };
  const { route, outcome } = easiest;
  const isAskedOverTls =
    isAuthenticated(outcome.identityClass) &&
    !route.clients.client.local &&
    route.matrix.server.requiresTlsForPasswords;
  const withoutTls = isAskedOverTls ? "requested" : "optional";
  return {
    allowed: true,
    auth: outcome.identityClass.identity.auth ?? null,
    users: userSets.map(describeInRequireSyntax),
    people: [...userSets],
    encryption: outcome.needsTls ? "required" : withoutTls,
    example: accessRequestOf(easiest),
    ...unusualRouteOf(route),
  };
}

/** One cell of the access table. */
export function permissionFor(task: TaskName, { withCupsClient, withAnyClient }: TaskAccess): Permission {
  const permission = permissionOf(withAnyClient);
  const operation = permission.example?.operation;
  const isUnusual = operation !== undefined && operation !== operationName(operationsDoing(task)[0] ?? 0);
  return {
    ...permission,
    ...(isUnusual && { operation }),
    ...(withAnyClient.partialOperations && { partialOperations: withAnyClient.partialOperations.map(operationName) }),
    works: isAllowed(withCupsClient),
    ...(requiresLess(withAnyClient.authLevel, withCupsClient.authLevel) && { roundabout: true }),
  };
}

export function authLevelIn({ allowed, auth, people }: Permission): AuthLevel {
  if (allowed !== true) return "impossible";
  const anybody = auth === null || people.some(isAnyUser);
  if (auth === null || auth === "none") return anybody ? "nothing" : "name";
  return anybody ? "any-password" : "password";
}

export const AUTH_WORDS: Readonly<Record<AuthScheme, string>> = {
  ...CREDENTIAL_NOUNS,
  none: "name only",
  negotiate: "Kerberos",
};

export function describePermission({ allowed, auth, users, encryption }: Permission, local: boolean): string {
  if (allowed !== true) return allowed ? "unknown" : "no";
  const inClear = auth === "basic" && !local ? ", no TLS" : "";
  const tls = { required: ", TLS only", requested: ", TLS", optional: inClear }[encryption];
  return auth ? `${joinList(users, "or", 3)} (${AUTH_WORDS[auth]}${tls})` : `yes${tls}`;
}
