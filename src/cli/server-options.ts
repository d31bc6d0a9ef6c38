import type { AccessOptions } from "../access/explain.js";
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
