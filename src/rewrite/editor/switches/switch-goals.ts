// What the switches are meant to bring about. Lines that are not their own may be in the way.

import { hasWebInterface } from "../../../access/decide/checks/web-form.js";
import type { Action } from "../../../access/decide/request/request.js";
import type { Server } from "../../../access/decide/server/server.js";
import { allClientClasses } from "../../../access/matrix/classes/all-clients.js";
import { assumedServerOf } from "../../../access/matrix/core/assumptions.js";
import { works } from "../../../access/matrix/tasks/task-permission.js";
import { ADMIN_PATHS } from "../../../advice/suggest/block.js";
import { EVERYBODY, type Goal } from "../../../advice/suggest/goal.js";
import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import type { Model } from "../../../config/model/model.js";
import { bindingOf, isNetworkListener } from "../../../config/model/settings/binding.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { goalToLetIn, printingOn } from "../edit-goals.js";
import { type Switches, switchesOf } from "./switches.js";

const ADMINISTRATION: readonly TaskName[] = ["add-printer", "pause-queue", "change-config"];

function visiting(path: string): Goal["subject"] {
  return { action: { method: "GET", path } };
}

function networkCanPrint(server: Server): boolean {
  return allClientClasses([server]).some(({ client }) => works(server, "print", [client]));
}

export function goalsOfSwitches(server: Server, { sharePrinters, remoteAdmin, remoteAny }: Partial<Switches>): Goal[] {
  const now = switchesOf(server.model);
  const host: HostMeaning = { type: now.remoteAny ? "all" : "local" };
  const goals: Goal[] = [];
  if (sharePrinters && !networkCanPrint(server)) goals.push(...goalToLetIn(server, printingOn(server), host));
  if (sharePrinters === false)
    goals.push({ outcome: "cannot", subject: { task: "print", target: {} }, hosts: EVERYBODY });
  if (remoteAdmin && !now.remoteAdmin) goals.push(...goalToLetIn(server, visiting("/admin"), host));
  if (remoteAdmin && !hasWebInterface(server)) {
    const saving: Action = { method: "PUT", path: CONFIG_PATH, form: "/admin" };
    goals.push(...goalToLetIn(server, { action: saving }, host));
  }
  if (remoteAdmin === false) {
    for (const path of ADMIN_PATHS) goals.push({ outcome: "cannot", subject: visiting(`${path}/`), hosts: EVERYBODY });
    // <Location /admin> does not hold an operation that is posted elsewhere.
    for (const task of ADMINISTRATION)
      goals.push({ outcome: "password", subject: { task, target: {} }, hosts: EVERYBODY });
  }
  if (remoteAny && !now.remoteAny) goals.push(...goalToLetIn(server, visiting("/"), { type: "all" }));
  return goals;
}

/** What is worth knowing after the switches, and is no failure of theirs. */
export function switchNotes(first: Model, server: Server, given: Partial<Switches>): string[] {
  const { model } = server;
  const notes: string[] = [];
  const listeners = bindingOf(model).open.filter(isNetworkListener);
  const opens = given.sharePrinters || given.remoteAdmin || given.remoteAny;
  if (opens && listeners.length > 0 && listeners.every(({ scope }) => scope === "network")) {
    const addresses = joinList(unique(listeners.map(({ host }) => truncate(host))), "and", 3);
    notes.push(
      `On the network, cupsd listens only at ${addresses}. Clients that use another address get no connection.`,
    );
  }
  // As with cupsctl, the switch for administration also opens and closes the port.
  if (given.remoteAdmin === false && given.sharePrinters === undefined && switchesOf(first).remoteAdmin) {
    const prints = networkCanPrint(server);
    if (prints && switchesOf(model).sharePrinters)
      notes.push("The network can still print, until --no-share-printers.");
    if (!prints && networkCanPrint(assumedServerOf(first)))
      notes.push("This also turned off printing from the network, since Browsing is off. --share-printers keeps it.");
  }
  return notes;
}
