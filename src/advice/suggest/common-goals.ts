// The parts of goals that the editor's edits and its switches share.

import { mayAdmit } from "../../access/decide/checks/address-check.js";
import type { RequestAction } from "../../access/decide/request/request.js";
import { hostIndex, indexOfHosts, matchClient } from "../../access/decide/server/host-index.js";
import { NEW_QUEUE, queueFor, type Server } from "../../access/decide/server/server.js";
import { splitClients } from "../../access/matrix/classes/client-classes.js";
import { policyOfQueue } from "../../access/matrix/core/all-requests.js";
import type { AccessRules } from "../../config/model/model.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";
import type { Goal } from "./goal.js";

/**
 * Printing at a path or under a Policy. The queue is a placeholder, so that only cupsd.conf decides the goal, and not
 * the settings of a real queue.
 */
export function printingSubject(server: Server, { path, policy }: Partial<RequestAction> = {}): Goal["subject"] {
  const queueAtPath = path === undefined ? undefined : queueFor(server, { method: "POST", path });
  const policyName = queueAtPath ? policyOfQueue(server, queueAtPath).name : policy;
  return { task: "print", target: { path, policy: policyName, queue: server.queues && NEW_QUEUE } };
}

/**
 * The goal that a host can do the subject. Only one of its clients is checked, if possible one that `rules` admit,
 * since the administrator may have denied a part of the host on purpose. Empty if no network client matches the host.
 */
export function allowHostGoals(
  server: Server,
  subject: Goal["subject"],
  host: HostMeaning,
  rules?: AccessRules,
): Goal[] {
  const allowed = indexOfHosts(server, [host]);
  const denied = rules?.order === "allow,deny" ? [hostIndex(server, rules.deny)] : [];
  const classes = splitClients([allowed, ...denied]);
  const clients = classes.map(({ client }) => client).filter((client) => matchClient(allowed, client));
  const client = clients.find((candidate) => !rules || mayAdmit(server, rules, candidate)) ?? clients[0];
  return client ? [{ outcome: "can", subject, hosts: [host], request: { client, tls: true } }] : [];
}
