// Sets the switches of cupsctl by ordinary edits. cupsctl rewrites whole blocks; this changes only the lines that a switch
// owns, and keeps those that were written by hand.
//
// For example, sharePrinters writes Browsing Yes, adds Allow @LOCAL to <Location />, and opens port 631 to the network.

import { serverOf } from "../../../access/decide/server/server.js";
import { admitsUnlistedClients } from "../../../access/matrix/classes/all-clients.js";
import { ADMIN_PATHS } from "../../../advice/suggest/block-to-edit.js";
import type { AccessRules } from "../../../config/model/model.js";
import { bindingOf, firstNetworkListener, isNetworkListener } from "../../../config/model/settings/binding.js";
import { effectiveValue, isAnnouncing } from "../../../config/model/settings/effective.js";
import type { HostPattern } from "../../../config/values/host-pattern.js";
import type { EditOptions } from "../../../edit/checked-edit.js";
import { uniqueBy } from "../../../util/collections.js";
import type { UntypedEditor } from "../untyped-editor.js";
import { CANCEL_JOB, SWITCH_KEYS, type Switches, switchesOf } from "./switches.js";

/** The two Allow lines that the switches own. Any other was written by hand, and stays. */
type SwitchHosts = "all" | "@LOCAL";

const IPP_PORT = 631;

function rulesAt({ draft }: UntypedEditor, location: string): AccessRules | undefined {
  return draft.model.locations.get(location)?.variants[0]?.rules;
}

function allows(rules: AccessRules | undefined, type: HostPattern["type"]): boolean {
  return rules?.allow.some(({ pattern }) => pattern.type === type) ?? false;
}

/** Leaves the Location with the one Allow line for `hosts`, or with neither if that is undefined, besides its hand-written ones. */
function setAllowedHosts(editor: UntypedEditor, location: string, hosts: SwitchHosts | undefined): void {
  const scope = { location };
  if (!rulesAt(editor, location)) editor.createBlock(scope);
  if (hosts && !allows(rulesAt(editor, location), hosts === "all" ? "all" : "local")) editor.add("Allow", hosts, scope);
  if (hosts !== "all" && allows(rulesAt(editor, location), "all")) editor.unset("Allow", "all", scope);
  if (hosts !== "@LOCAL" && allows(rulesAt(editor, location), "local")) editor.unset("Allow", "@LOCAL", scope);
  const rules = rulesAt(editor, location);
  if (hosts !== "all" && rules?.order === "deny,allow" && admitsUnlistedClients(serverOf(editor.draft.model), rules))
    editor.set("Order", "allow,deny", scope);
}

/** Without a block of its own, /admin would open along with /. */
function createAdminBlock(editor: UntypedEditor, location: string): void {
  if (rulesAt(editor, location)) return;
  editor.createBlock({ location });
  if (location === "/admin") {
    editor.unset("Allow", undefined, { location });
    setAllowedHosts(editor, location, undefined);
  } else if (rulesAt(editor, location)?.names.length === 0) {
    const hasDefault = effectiveValue(editor.draft.model, "DefaultAuthType") !== "None";
    editor.set("AuthType", hasDefault ? "Default" : "Basic", { location });
    editor.set("Require", "user @SYSTEM", { location });
  }
}

function setAdministration(editor: UntypedEditor, hosts: SwitchHosts | undefined): void {
  // All blocks are created first, so that none copies another's new Allow.
  for (const location of hosts ? ADMIN_PATHS : ADMIN_PATHS.slice(0, 1)) createAdminBlock(editor, location);
  for (const location of ADMIN_PATHS) if (rulesAt(editor, location)) setAllowedHosts(editor, location, hosts);
}

function openListener(editor: UntypedEditor): void {
  const { model } = editor.draft;
  if (firstNetworkListener(model)) return;
  const own = bindingOf(model).open.find(({ scope, tls }) => scope === "loopback" && !tls);
  editor.add("Port", own?.port ?? IPP_PORT);
}

/** Removes the network listeners. Each of their ports stays open to this machine. */
function closeListeners(editor: UntypedEditor): void {
  const { model, document } = editor.draft;
  const facing = model.listeners.filter(
    (socket) => isNetworkListener(socket) && socket.entry.statement.document === document,
  );
  for (const { entry, port, tls } of uniqueBy(facing, ({ entry }) => entry)) {
    editor.unset(entry.definition.name, entry.statement.value ?? "");
    const isKept = editor.draft.model.listeners.some((socket) => socket.scope === "loopback" && socket.port === port);
    if (!isKept) editor.add(tls ? "SSLListen" : "Listen", `localhost:${port}`);
  }
}

/** True for a Location that is open to every address, and that can be restricted without letting anybody new in. */
function canNarrow({ draft: { model } }: UntypedEditor, location: string): boolean {
  const [own, ...limits] = model.locations.get(location)?.variants ?? [];
  if (!own || !admitsUnlistedClients(serverOf(model), own.rules)) return false;
  // A new Allow could let the local network past a Limit that inherits it, or past the password of Satisfy any.
  const isSafeToAllow = limits.length === 0 && own.rules.satisfy !== "any";
  return isSafeToAllow || allows(own.rules, "all");
}

function usesNetwork({ sharePrinters, remoteAdmin, remoteAny }: Partial<Switches>): boolean {
  return Boolean(sharePrinters || remoteAdmin || remoteAny);
}

function setAdminLocations(editor: UntypedEditor, given: Partial<Switches>, before: Switches): void {
  const { remoteAdmin, remoteAny } = { ...before, ...given };
  if (given.remoteAdmin) {
    setAdministration(editor, remoteAny ? "all" : "@LOCAL");
  } else if (given.remoteAdmin === false) {
    if (before.remoteAdmin || usesNetwork(given) || rulesAt(editor, "/admin")) setAdministration(editor, undefined);
  } else if (remoteAdmin && given.remoteAny && !before.remoteAny) {
    setAdministration(editor, "all");
  } else if (usesNetwork(given) && !remoteAdmin) {
    createAdminBlock(editor, "/admin");
  }
  if (given.remoteAny !== false) return;
  const openPaths = ADMIN_PATHS.filter((path) => canNarrow(editor, path));
  for (const path of openPaths) setAllowedHosts(editor, path, remoteAdmin ? "@LOCAL" : undefined);
}

function closeNetwork(editor: UntypedEditor, given: Partial<Switches>, before: Switches): void {
  // A server that serves a hand-written list with no switch on keeps it, unless sharing is what is switched off.
  if (given.sharePrinters !== false && !usesNetwork(before)) return;
  if (rulesAt(editor, "/")) setAllowedHosts(editor, "/", undefined);
  const servesList = rulesAt(editor, "/")?.allow.length;
  if (given.sharePrinters === false || !servesList) closeListeners(editor);
}

function setNetwork(editor: UntypedEditor, given: Partial<Switches>, before: Switches): void {
  setAdminLocations(editor, given, before);
  const after = { ...before, ...given };
  if (usesNetwork(given)) {
    setAllowedHosts(editor, "/", after.remoteAny ? "all" : "@LOCAL");
    openListener(editor);
  } else if (!usesNetwork(after)) {
    closeNetwork(editor, given, before);
  } else if (!after.remoteAny && canNarrow(editor, "/")) {
    setAllowedHosts(editor, "/", "@LOCAL");
  }
}

function setBrowsing(editor: UntypedEditor, on: boolean): void {
  if (effectiveValue(editor.draft.model, "Browsing") !== on) editor.set("Browsing", on);
  if (on && !isAnnouncing(editor.draft.model)) editor.set("BrowseLocalProtocols", "dnssd");
}

function setCancelling(editor: UntypedEditor, anybody: boolean): void {
  const scope = { limit: CANCEL_JOB };
  editor.createBlock(scope);
  if (anybody) editor.unset("Require", undefined, scope);
  else editor.set("Require", "user @OWNER @SYSTEM", scope);
}

export function setSwitches(
  outer: UntypedEditor,
  switches: Partial<Switches>,
  options: Pick<EditOptions, "widen"> = {},
): void {
  const given: Partial<Switches> = {};
  for (const key of SWITCH_KEYS) if (switches[key] !== undefined) given[key] = switches[key];
  const before = switchesOf(outer.draft.model);
  const changes = (key: keyof Switches): boolean => given[key] === !before[key];
  const makeEdits = (editor: UntypedEditor): void => {
    if (changes("debugLogging")) editor.set("LogLevel", given.debugLogging ? "debug" : "warn");
    if (changes("userCancelAny")) setCancelling(editor, !before.userCancelAny);
    if (given.sharePrinters !== undefined) setBrowsing(editor, given.sharePrinters);
    if ((given.sharePrinters ?? given.remoteAdmin ?? given.remoteAny) !== undefined) setNetwork(editor, given, before);
  };
  outer.together(makeEdits, { ...options, switches: given });
}
