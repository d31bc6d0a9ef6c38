import { asciiLower } from "../../../util/words.js";
import type { CupsctlTraits } from "./cupsctl-traits.js";
import { type CupsctlLine, operationsOf } from "./directives.js";
import type { CupsctlSetting } from "./settings.js";

export const SWITCH_SETTINGS = {
  debugLogging: "_debug_logging",
  remoteAdmin: "_remote_admin",
  remoteAny: "_remote_any",
  sharePrinters: "_share_printers",
  userCancelAny: "_user_cancel_any",
} as const;

type CupsctlSwitch = keyof typeof SWITCH_SETTINGS;

/** The new state of each switch that the call changes. A switch that is already as asked is undefined. */
export interface CupsctlSwitchChanges extends Record<CupsctlSwitch, boolean | undefined> {
  wasRemoteAny: boolean;
}

function isRemoteListener(value: string): boolean {
  const colon = value.lastIndexOf(":");
  if (colon < 0 && /^\d/.test(value)) return true;
  const host = colon < 0 ? value : value.slice(0, colon);
  return !/^(?:\/.*|localhost|127\.0\.0\.1|\[::1\])$/.test(host);
}

/** Only the whole value is compared, so "from localhost" counts as remote. */
function isRemoteClient(value: string): boolean {
  return !/^(?:\/.*|localhost|127\.0\.0\.1|::1)$/.test(value);
}

function coversCancelJob(limit: CupsctlLine): boolean {
  return operationsOf(limit).some((operation) => /^(?:cancel-job|all)$/i.test(operation));
}

/** The switches as cupsAdminGetServerSettings reads them. It goes by a few lines, not by who really has access. */
function readSwitches(directives: readonly CupsctlLine[]): Record<CupsctlSwitch, boolean> {
  let listensRemotely = false;
  let browses = true;
  let allowsRemoteAdmin = false;
  let debugLogging = false;
  let remoteAny = false;
  let userCancelAny = true;
  let inAdmin = false;
  let inDefaultPolicy = false;
  let inCancelLimit = false;
  for (const directive of directives) {
    const { name } = directive;
    const value = asciiLower(directive.value ?? "");
    if (name === "listen" || name === "port") listensRemotely ||= isRemoteListener(value);
    else if (name === "browsing") browses = ["yes", "on", "true"].includes(value);
    else if (name === "loglevel") debugLogging = value.startsWith("debug");
    else if (name === "<policy") inDefaultPolicy ||= value === "default";
    else if (name === "</policy>") inDefaultPolicy = false;
    else if (name === "<limit") inCancelLimit ||= inDefaultPolicy && coversCancelJob(directive);
    else if (name === "</limit>") inCancelLimit = false;
    else if (name === "require" && inCancelLimit) userCancelAny = false;
    else if (name === "<location") inAdmin = value === "/admin";
    else if (name === "</location>") inAdmin = false;
    else if (name === "allow" && inAdmin) allowsRemoteAdmin ||= isRemoteClient(value);
    else if (name === "allow") remoteAny ||= value === "all";
  }
  const remoteAdmin = listensRemotely && allowsRemoteAdmin;
  return { debugLogging, remoteAdmin, remoteAny, sharePrinters: listensRemotely && browses, userCancelAny };
}

export function switchChanges(
  directives: readonly CupsctlLine[],
  settings: ReadonlyMap<string, CupsctlSetting>,
  traits: CupsctlTraits,
): CupsctlSwitchChanges {
  const old = readSwitches(directives);
  // cupsctl reads a switch with atoi, so "_share_printers=yes" switches sharing off.
  const wanted = (key: CupsctlSwitch): number => {
    const setting = settings.get(SWITCH_SETTINGS[key]);
    return setting ? Number.parseInt(setting.value, 10) || 0 : Number(old[key]);
  };
  const change = (key: CupsctlSwitch): boolean | undefined => {
    const isUnchanged = wanted(key) < 0 || wanted(key) === Number(old[key]);
    return isUnchanged ? undefined : wanted(key) > 0;
  };
  const reappliedRemoteAny = wanted("remoteAny") > 0 ? true : undefined;
  return {
    debugLogging: change("debugLogging"),
    remoteAdmin: change("remoteAdmin"),
    remoteAny: traits.reappliesRemoteAny ? reappliedRemoteAny : change("remoteAny"),
    sharePrinters: change("sharePrinters"),
    userCancelAny: change("userCancelAny"),
    wasRemoteAny: old.remoteAny,
  };
}
