import type { CupsctlTraits } from "./cupsctl-traits.js";
import type { CupsctlSetting } from "./settings.js";
import type { CupsctlSwitchChanges } from "./switch-changes.js";

/** The facts that decide which lines a call of cupsctl writes. */
export interface CupsctlContext {
  settings: ReadonlyMap<string, CupsctlSetting>;
  changes: CupsctlSwitchChanges;
  traits: CupsctlTraits;
  port: string;
  /** The default Unix socket, if it exists. */
  socket: string | undefined;
}

/** Switches that are not changed do not count, so --no-remote-admin also closes a server that shares its printers. */
function opensServer({ remoteAdmin, remoteAny, sharePrinters }: CupsctlSwitchChanges): boolean {
  return Boolean(remoteAdmin || remoteAny || sharePrinters);
}

export function changesListeners({ remoteAdmin, remoteAny, sharePrinters }: CupsctlSwitchChanges): boolean {
  return [remoteAdmin, remoteAny, sharePrinters].some((change) => change !== undefined);
}

/** The lines for all listeners. If the line that they replace is the default socket, that socket is lost. */
export function listenerLines({ changes, port, socket }: CupsctlContext, replacedValue: string | null): string[] {
  const network = opensServer(changes) ? `Port ${port}` : `Listen localhost:${port}`;
  return socket && socket !== replacedValue ? [network, `Listen ${socket}`] : [network];
}

export function logLevelLine({ changes }: CupsctlContext): string {
  return changes.debugLogging ? "LogLevel debug" : "LogLevel warn";
}

export function browsingLine({ changes }: CupsctlContext): string {
  return changes.sharePrinters ? "Browsing On" : "Browsing Off";
}

/** The Locations that get new access rules. */
export function rewrittenLocations({ changes, traits }: CupsctlContext): string[] {
  const root = changesListeners(changes) ? ["/"] : [];
  return changes.remoteAdmin === undefined ? root : [...root, ...traits.adminLocations];
}

/** The Locations that lose Order, Allow and Deny. With --remote-any alone, /admin gets none back, and is left open. */
export function clearedLocations({ changes, traits }: CupsctlContext): string[] {
  const root = changesListeners(changes) ? ["/"] : [];
  const clearsAdmin = changes.remoteAdmin !== undefined || changes.remoteAny !== undefined;
  return clearsAdmin ? [...root, ...traits.clearedLocations] : root;
}

function accessRules(changes: CupsctlSwitchChanges, path: string, allowsAll: boolean | undefined): string[] {
  const isOpen = path === "/" ? opensServer(changes) : changes.remoteAdmin;
  const allow = allowsAll ? "  Allow all" : "  Allow @LOCAL";
  return isOpen ? ["  Order allow,deny", allow] : ["  Order allow,deny"];
}

/** The lines at the end of a Location that the file has. */
export function locationEnding({ changes, traits }: CupsctlContext, path: string): string[] {
  return accessRules(changes, path, changes.remoteAny ?? (traits.remembersRemoteAny && changes.wasRemoteAny));
}

/** A Location that the file lacks. /admin itself gets no password. */
export function newLocation({ changes }: CupsctlContext, path: string): string[] {
  const password = path.startsWith("/admin/") ? ["  AuthType Default", "  Require user @SYSTEM"] : [];
  return [`<Location ${path}>`, ...password, ...accessRules(changes, path, changes.remoteAny), "</Location>"];
}

function limit(operations: string, ...body: string[]): string[] {
  return [`  <Limit ${operations.replace(/\s+/g, " ")}>`, ...body.map((line) => `    ${line}`), "  </Limit>"];
}

/** With --user-cancel-any there is no such Limit, and Cancel-Job falls to <Limit All>. */
export function cancelJobLimit({ changes }: CupsctlContext): string[] {
  return changes.userCancelAny === false ? limit("Cancel-Job", "Order deny,allow", "Require user @OWNER @SYSTEM") : [];
}

// cupsctl's lists are older than those of the default file.
const OWNER_OPERATIONS = `Send-Document Send-URI Hold-Job Release-Job Restart-Job Purge-Jobs Set-Job-Attributes
  Create-Job-Subscription Renew-Subscription Cancel-Subscription Get-Notifications Reprocess-Job Cancel-Current-Job
  Suspend-Current-Job Resume-Job CUPS-Move-Job`;

const ADMINISTRATOR_OPERATIONS = `Pause-Printer Resume-Printer Set-Printer-Attributes Enable-Printer Disable-Printer
  Pause-Printer-After-Current-Job Hold-New-Jobs Release-Held-New-Jobs Deactivate-Printer Activate-Printer
  Restart-Printer Shutdown-Printer Startup-Printer Promote-Job Schedule-Job-After CUPS-Add-Printer CUPS-Delete-Printer
  CUPS-Add-Class CUPS-Delete-Class CUPS-Accept-Jobs CUPS-Reject-Jobs CUPS-Set-Default CUPS-Add-Device
  CUPS-Delete-Device`;

export function newDefaultPolicy(context: CupsctlContext): string[] {
  return [
    "<Policy default>",
    ...limit(OWNER_OPERATIONS, "Require user @OWNER @SYSTEM", "Order deny,allow"),
    ...limit(ADMINISTRATOR_OPERATIONS, "AuthType Default", "Require user @SYSTEM", "Order deny,allow"),
    ...cancelJobLimit(context),
    ...limit("All", "Order deny,allow"),
    "</Policy>",
  ];
}
