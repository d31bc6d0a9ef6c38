// States the purpose of each cupsctl switch as goals. A switch only writes its own lines, and others may defeat it:
// after --share-printers, a Deny that the administrator wrote can still keep the local network from printing.

import type { RequestAction } from "../../../access/decide/request/request.js";
import type { Server } from "../../../access/decide/server/server.js";
import { allClientClasses } from "../../../access/matrix/classes/all-clients.js";
import { assumedServerOf } from "../../../access/matrix/core/assumptions.js";
import { taskWorks } from "../../../access/matrix/tasks/task-permission.js";
import { ADMIN_PATHS } from "../../../advice/suggest/block-to-edit.js";
import { allowHostGoals, printingSubject } from "../../../advice/suggest/common-goals.js";
import { ALL_HOSTS, type Goal } from "../../../advice/suggest/goal.js";
import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import type { Model } from "../../../config/model/model.js";
import { bindingOf, isNetworkListener } from "../../../config/model/settings/binding.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { type Switches, switchesOf } from "./switches.js";

const ADMIN_TASKS: readonly TaskName[] = ["add-printer", "pause-queue", "change-config"];

const SAVE_CONFIG_FORM: RequestAction = { method: "PUT", path: CONFIG_PATH, form: "/admin" };

function pageSubject(path: string): Goal["subject"] {
  return { action: { method: "GET", path } };
}

function networkCanPrint(server: Server): boolean {
  return allClientClasses([server]).some(({ client }) => taskWorks(server, "print", [client]));
}

function noRemoteAdminGoals(): Goal[] {
  const pageGoals = ADMIN_PATHS.map(
    (path): Goal => ({ outcome: "cannot", subject: pageSubject(`${path}/`), hosts: ALL_HOSTS }),
  );
  // <Location /admin> does not stop an operation that is posted to another path, so each task needs a password too.
  const taskGoals = ADMIN_TASKS.map(
    (task): Goal => ({ outcome: "password", subject: { task, target: {} }, hosts: ALL_HOSTS }),
  );
  return [...pageGoals, ...taskGoals];
}

/** `server` is the one that results from the switches. A switch that was not given is undefined, and has no goal. */
export function goalsOfSwitches(server: Server, given: Partial<Switches>): Goal[] {
  const inEffect = switchesOf(server.model);
  const network: HostMeaning = { type: inEffect.remoteAny ? "all" : "local" };
  const goals: Goal[] = [];

  if (given.sharePrinters && !networkCanPrint(server))
    goals.push(...allowHostGoals(server, printingSubject(server), network));
  if (given.sharePrinters === false)
    goals.push({ outcome: "cannot", subject: { task: "print", target: {} }, hosts: ALL_HOSTS });

  if (given.remoteAdmin && !inEffect.remoteAdmin) goals.push(...allowHostGoals(server, pageSubject("/admin"), network));
  if (given.remoteAdmin && !server.hasWebInterface)
    goals.push(...allowHostGoals(server, { action: SAVE_CONFIG_FORM }, network));
  if (given.remoteAdmin === false) goals.push(...noRemoteAdminGoals());

  if (given.remoteAny && !inEffect.remoteAny) goals.push(...allowHostGoals(server, pageSubject("/"), { type: "all" }));
  return goals;
}

/** A switch that opens the server keeps listeners at particular addresses, which may be fewer than the user expects. */
function listenerNotes({ model }: Server, given: Partial<Switches>): string[] {
  const opensServer = given.sharePrinters || given.remoteAdmin || given.remoteAny;
  const listeners = bindingOf(model).open.filter(isNetworkListener);
  const hasOnlyFixedAddresses = listeners.length > 0 && listeners.every(({ scope }) => scope === "network");
  if (!opensServer || !hasOnlyFixedAddresses) return [];
  const addresses = joinList(unique(listeners.map(({ host }) => truncate(host))), "and", 3);
  return [`On the network, cupsd listens only at ${addresses}. Clients that use another address get no connection.`];
}

/** As with cupsctl, --no-remote-admin also closes the port unless printers are shared. These notes say which it was. */
function printingNotes(original: Model, server: Server, given: Partial<Switches>): string[] {
  const turnedOffAdmin = given.remoteAdmin === false && switchesOf(original).remoteAdmin;
  if (!turnedOffAdmin || given.sharePrinters !== undefined) return [];
  if (networkCanPrint(server))
    return switchesOf(server.model).sharePrinters ? ["The network can still print, until --no-share-printers."] : [];
  if (!networkCanPrint(assumedServerOf(original))) return [];
  return ["This also turned off printing from the network, since Browsing is off. --share-printers keeps it."];
}

/** Notes on results that may surprise the user, although the switches did what they should. */
export function switchNotes(original: Model, server: Server, given: Partial<Switches>): string[] {
  return [...listenerNotes(server, given), ...printingNotes(original, server, given)];
}
