import type { AccessOptions } from "../access/explain.js";
import type { Machine } from "../access/interfaces.js";
import type { AccessRequest } from "../access/request.js";
import type { CommonFlags, FileSetup, Settings } from "../host/find/settings.js";
import { interfacesOf, machineNameOf } from "../host/roots/this-computer.js";
import { type Accounts, readAccounts } from "../machine/accounts.js";
import { settingsFor } from "./release-remark.js";

export interface MachineFlags extends CommonFlags {
  interface?: string[];
  systemGroup?: string[];
  serverName?: string;
}

export interface AccessSetup extends FileSetup, AccessOptions {
  /** The machine's accounts, for its own file. */
  accounts?: Accounts;
}

/** What the flags say of the machine. */
export async function accessOptionsFor(path: string, flags: MachineFlags, settings: Settings): Promise<AccessSetup> {
  const systemGroups = flags.systemGroup?.flatMap((groups) => groups.split(","));
  return {
    ...(await settings.optionsFor(path)),
    interfaces: flags.interface,
    systemGroups,
    serverName: flags.serverName,
  };
}

/** The same with the queues beside the file and, for the machine's own file, what the flags leave open. */
export async function serverOptionsFor(
  path: string,
  flags: MachineFlags,
  settings: Settings = settingsFor(flags),
): Promise<AccessSetup> {
  const given = {
    ...(await accessOptionsFor(path, flags, settings)),
    start: (await settings.serverOptionsFor(path)).start,
  };
  const options = { ...given, ...(given.fileName === undefined ? {} : settings.queueFiles(given.fileName)) };
  if (!given.isInstalled) return options;
  const root = settings.root.files;
  return {
    ...options,
    interfaces: given.interfaces ?? interfacesOf(root),
    serverName: given.serverName ?? machineNameOf(root),
    accounts: readAccounts(root),
  };
}

/** With no file, a command is about the machine's own. `first` may be another argument, which `isOther` tells. */
export function fileOrOwn(
  first: string | undefined,
  settings: Settings,
  isOther: (word: string) => boolean = () => false,
): [file: string, rest: string[]] {
  if (first !== undefined && !isOther(first)) return [first, []];
  return [settings.mainConfig(), first === undefined ? [] : [first]];
}

/** The flags of `cupsconf explain` that replay a request. */
export function explainFlags(request: AccessRequest, machine: Machine): string[] {
  const {
    from,
    method,
    path,
    operation,
    policy,
    queue,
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
    task: request.task,
    from,
    method: operation || method === "GET" ? undefined : method,
    path,
    operation,
    policy,
    queue,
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
