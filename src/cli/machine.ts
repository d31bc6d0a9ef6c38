import type { AccessOptions } from "../access/explain.js";
import type { Machine } from "../access/machine.js";
import type { AccessRequest } from "../access/request.js";
import { type CommonFlags, Settings } from "../host/settings.js";

export interface MachineFlags extends CommonFlags {
  interface?: string[];
  systemGroup?: string[];
  serverName?: string;
}

export async function accessOptionsFor(path: string, flags: MachineFlags): Promise<AccessOptions> {
  const systemGroups = flags.systemGroup?.flatMap((groups) => groups.split(","));
  return {
    ...(await new Settings(flags).optionsFor(path)),
    interfaces: flags.interface,
    systemGroups,
    serverName: flags.serverName,
  };
}

export function shellCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

/** The flags of `cupsconf explain` that replay a request. */
export function explainFlags(request: AccessRequest, machine: Machine): string[] {
  const {
    from,
    method,
    path,
    operation,
    policy,
    form,
    tls,
    to,
    port,
    host,
    user,
    auth,
    groups,
    owner,
    via,
    clientName,
  } = request;
  const valued = {
    from,
    method: operation || method === "GET" ? undefined : method,
    path,
    operation,
    policy,
    form,
    to,
    port: port?.toString(),
    host,
    user,
    auth: auth === "basic" ? undefined : auth,
    owner,
    "client-name": clientName,
    "server-name": host && machine.serverName,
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
