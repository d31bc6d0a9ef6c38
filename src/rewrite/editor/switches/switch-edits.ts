import { serverOf } from "../../../access/decide/server/server.js";
import { isOpenToAll } from "../../../access/matrix/classes/all-clients.js";
import { ADMIN_PATHS } from "../../../advice/suggest/block.js";
import type { AccessRules } from "../../../config/model/model.js";
import { bindingOf, facesNetwork, listensOnNetwork } from "../../../config/model/settings/binding.js";
import { effectiveValue, isAnnouncing } from "../../../config/model/settings/effective.js";
import type { HostPattern } from "../../../config/values/host-pattern.js";
import type { EditOptions } from "../../../edit/checked-edit.js";
import { uniqueBy } from "../../../util/collections.js";
import type { UntypedEditor } from "../untyped-editor.js";
import { CANCEL_JOB, SWITCH_KEYS, type Switches, switchesOf } from "./switches.js";

type Given = Partial<Switches>;

/** The two Allow lines that the switches own. Any other was written by hand, and stays. */
type SwitchHosts = "all" | "@LOCAL";

const IPP_PORT = 631;

function termsAt({ draft }: UntypedEditor, location: string): AccessRules | undefined {
  return draft.model.locations.get(location)?.variants[0]?.rules;
}

function allows(rules: AccessRules | undefined, type: HostPattern["type"]): boolean {
  return rules?.allow.some(({ pattern }) => pattern.type === type) ?? false;
}

/** With no hosts, only the hand-written lines are left to admit anybody. */
function admit(editor: UntypedEditor, location: string, hosts: SwitchHosts | undefined): void {
  const scope = { location };
  if (!termsAt(editor, location)) editor.createBlock(scope);
  if (hosts && !allows(termsAt(editor, location), hosts === "all" ? "all" : "local")) editor.add("Allow", hosts, scope);
  if (hosts !== "all" && allows(termsAt(editor, location), "all")) editor.unset("Allow", "all", scope);
  if (hosts !== "@LOCAL" && allows(termsAt(editor, location), "local")) editor.unset("Allow", "@LOCAL", scope);
  const rules = termsAt(editor, location);
  if (hosts !== "all" && rules?.order === "deny,allow" && isOpenToAll(serverOf(editor.draft.model), rules))
    editor.set("Order", "allow,deny", scope);
}

/** Without a block of its own, /admin would open along with /. */
function createAdminBlock(editor: UntypedEditor, location: string): void {
  if (termsAt(editor, location)) return;
  editor.createBlock({ location });
  if (location === "/admin") {
    editor.unset("Allow", undefined, { location });
    admit(editor, location, undefined);
  } else if (termsAt(editor, location)?.names.length === 0) {
    const hasDefault = effectiveValue(editor.draft.model, "DefaultAuthType") !== "None";
    editor.set("AuthType", hasDefault ? "Default" : "Basic", { location });
    editor.set("Require", "user @SYSTEM", { location });
  }
}

function setAdministration(editor: UntypedEditor, hosts: SwitchHosts | undefined): void {
  // All are created first, so that none copies another's new Allow.
  for (const location of hosts ? ADMIN_PATHS : ADMIN_PATHS.slice(0, 1)) createAdminBlock(editor, location);
  for (const location of ADMIN_PATHS) if (termsAt(editor, location)) admit(editor, location, hosts);
}

function openListener(editor: UntypedEditor): void {
  const { model } = editor.draft;
  if (listensOnNetwork(model)) return;
  const own = bindingOf(model).open.find(({ scope, tls }) => scope === "loopback" && !tls);
  editor.add("Port", own?.port ?? IPP_PORT);
}

/** Each port stays open to this machine. */
function closeListeners(editor: UntypedEditor): void {
  const { model, document } = editor.draft;
  const facing = model.listeners.filter(
    (socket) => facesNetwork(socket) && socket.entry.statement.document === document,
  );
  for (const { entry, port, tls } of uniqueBy(facing, ({ entry }) => entry)) {
    editor.unset(entry.definition.name, entry.statement.value ?? "");
    const isKept = editor.draft.model.listeners.some((socket) => socket.scope === "loopback" && socket.port === port);
    if (!isKept) editor.add(tls ? "SSLListen" : "Listen", `localhost:${port}`);
  }
}

function setNetwork(editor: UntypedEditor, given: Given, before: Switches): void {
  const { sharePrinters, remoteAdmin, remoteAny } = { ...before, ...given };
  const hosts = remoteAny ? "all" : "@LOCAL";
  const opens = given.sharePrinters || given.remoteAdmin || given.remoteAny;
  const canNarrow = (location: string): boolean => {
    const [own, ...limits] = editor.draft.model.locations.get(location)?.variants ?? [];
    // A new Allow could let the local network past a Limit that inherits it, or past the password of Satisfy any.
    const isPlain = limits.length === 0 && own?.rules.satisfy !== "any";
    return (
      own !== undefined && isOpenToAll(serverOf(editor.draft.model), own.rules) && (isPlain || allows(own.rules, "all"))
    );
  };

  if (given.remoteAdmin !== undefined) {
    const hasWayIn = before.remoteAdmin || given.remoteAdmin || opens || termsAt(editor, "/admin");
    if (hasWayIn) setAdministration(editor, given.remoteAdmin ? hosts : undefined);
  } else if (remoteAdmin && given.remoteAny && !before.remoteAny) setAdministration(editor, "all");
  else if (opens && !remoteAdmin) createAdminBlock(editor, "/admin");
  if (given.remoteAny === false)
    for (const path of ADMIN_PATHS.filter(canNarrow)) admit(editor, path, remoteAdmin ? "@LOCAL" : undefined);

  const needsNetwork = sharePrinters || remoteAdmin || remoteAny;
  if (opens || (needsNetwork && !remoteAny && canNarrow("/"))) admit(editor, "/", hosts);
  if (opens) openListener(editor);
  if (needsNetwork) return;
  // A server that serves a hand-written list with no switch on keeps it, unless sharing is what is switched off.
  const wasOn = before.sharePrinters || before.remoteAdmin || before.remoteAny;
  if (given.sharePrinters !== false && !wasOn) return;
  if (termsAt(editor, "/")) admit(editor, "/", undefined);
  const servesList = termsAt(editor, "/")?.allow.length;
  if (given.sharePrinters === false || !servesList) closeListeners(editor);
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

export function setSwitches(outer: UntypedEditor, switches: Given, options: Pick<EditOptions, "widen"> = {}): void {
  const given: Given = Object.fromEntries(
    SWITCH_KEYS.flatMap((key) => (switches[key] === undefined ? [] : [[key, switches[key]]])),
  );
  const before = switchesOf(outer.draft.model);
  const flips = (key: keyof Switches): boolean => given[key] === !before[key];
  const makeEdits = (editor: UntypedEditor): void => {
    if (flips("debugLogging")) editor.set("LogLevel", given.debugLogging ? "debug" : "warn");
    if (flips("userCancelAny")) setCancelling(editor, !before.userCancelAny);
    if (given.sharePrinters !== undefined) setBrowsing(editor, given.sharePrinters);
    if ((given.sharePrinters ?? given.remoteAdmin ?? given.remoteAny) !== undefined) setNetwork(editor, given, before);
  };
  outer.together(makeEdits, { ...options, switches: given });
}
