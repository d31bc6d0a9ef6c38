import { limitIn } from "../../../access/decide/server/server.js";
import { admitsUnlistedClients } from "../../../access/matrix/classes/all-clients.js";
import { assumedServerOf } from "../../../access/matrix/core/assumptions.js";
import { selectAllowedOrChallenged, selectCells } from "../../../access/matrix/core/cells.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import type { Model } from "../../../config/model/model.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";

/** The switches of cupsctl. */
export interface Switches {
  /** Listen on the network, admit the local one, and announce the shared queues. */
  sharePrinters: boolean;
  /** Admit the network to /admin. */
  remoteAdmin: boolean;
  /** Admit every address, and not only the local network. */
  remoteAny: boolean;
  userCancelAny: boolean;
  debugLogging: boolean;
}

/** The names of the switches as cupsctl prints them, in its order. */
export const SWITCH_NAMES: Readonly<Record<keyof Switches, string>> = {
  debugLogging: "_debug_logging",
  remoteAdmin: "_remote_admin",
  remoteAny: "_remote_any",
  sharePrinters: "_share_printers",
  userCancelAny: "_user_cancel_any",
};

export const SWITCH_KEYS = Object.keys(SWITCH_NAMES) as (keyof Switches)[];

export const CANCEL_JOB = "Cancel-Job";

/** Reads the switches from what the file does. cupsctl only looks for certain words, so it may answer otherwise. */
export function switchesOf(model: Model): Switches {
  const server = assumedServerOf(model);
  const root = server.locations.forRequest("/", "GET");
  const cancel = limitIn(defaultPolicyOf(model), codeOf(CANCEL_JOB));
  return {
    debugLogging: /^debug/.test(String(effectiveValue(model, "LogLevel"))),
    remoteAdmin: selectCells(server, { method: "GET", path: "/admin" }, selectAllowedOrChallenged).length > 0,
    remoteAny: root !== undefined && admitsUnlistedClients(server, root),
    sharePrinters: firstNetworkListener(model) !== undefined && effectiveValue(model, "Browsing") === true,
    userCancelAny: cancel ? cancel.names.length === 0 : model.release.traits.unlistedOperationIsAllowed,
  };
}
