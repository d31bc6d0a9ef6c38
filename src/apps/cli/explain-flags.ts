import type { AccessRequest } from "../../access/decide/request/request.js";
import type { Machine } from "../../config/model/model.js";

/** A flag once for each value. `flagForNone` says that the list is known to be empty. */
function repeatedFlag(flag: string, values: readonly string[] | undefined, flagForNone?: string): string[] {
  if (values === undefined) return [];
  if (values.length === 0 && flagForNone) return [flagForNone];
  return values.flatMap((value) => [flag, value]);
}

/** The flags of `cupsconf explain` that replay a request. */
export function explainFlags(request: AccessRequest, machine: Machine): string[] {
  const { task, from, path, operation, policy, queue, form, tls, to, host, user, groups, owner, via } = request;
  const method = operation || request.method === "GET" ? undefined : request.method;
  const auth = request.auth === "basic" ? undefined : request.auth;
  const port = request.port?.toString();
  const singleValues = {
    task,
    from,
    method,
    path,
    operation,
    policy,
    queue,
    form,
    to,
    port,
    host,
    user,
    auth,
    owner,
    "client-name": request.clientName,
    "server-name": host && machine.serverName,
  };

  return [
    ...Object.entries(singleValues).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value])),
    ...repeatedFlag("--group", groups, "--no-groups"),
    ...repeatedFlag("--via", via, "--no-via"),
    ...repeatedFlag("--system-group", groups?.length ? machine.systemGroups : undefined),
    ...repeatedFlag("--interface", machine.interfaces),
    ...(tls ? ["--tls"] : []),
  ];
}
