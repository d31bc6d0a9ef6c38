import type { AccessRequest } from "../../access/decide/request/request.js";
import type { Machine } from "../../config/model/model.js";

/** The flags of `cupsconf explain` that replay a request. */
export function explainFlags(request: AccessRequest, machine: Machine): string[] {
  const { task, from, path, operation, policy, queue, form, tls, to, host, user, groups, owner, via } = request;
  const method = operation || request.method === "GET" ? undefined : request.method;
  const auth = request.auth === "basic" ? undefined : request.auth;
  const port = request.port?.toString();
  const names = { "client-name": request.clientName, "server-name": host && machine.serverName };
  const valued = {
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
    ...names,
  };
  const list = (flag: string, values: readonly string[] | undefined, none?: string): string[] =>
    values?.length === 0 && none ? [none] : (values ?? []).flatMap((value) => [flag, value]);
  return [
    ...Object.entries(valued).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}`, value])),
    ...list("--group", groups, "--no-groups"),
    ...list("--via", via, "--no-via"),
    ...list("--system-group", groups?.length ? machine.systemGroups : undefined),
    ...list("--interface", machine.interfaces),
    ...(tls ? ["--tls"] : []),
  ];
}
