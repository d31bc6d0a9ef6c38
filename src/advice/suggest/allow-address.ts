// The candidate for a client that a block refuses because of its address.

import { mayAdmit } from "../../access/decide/checks/address-check.js";
import { indexOfHosts } from "../../access/decide/server/host-index.js";
import type { Server } from "../../access/decide/server/server.js";
import { type ClientClass, hostListsOf, splitClients } from "../../access/matrix/classes/client-classes.js";
import { isExpectedClient } from "../../access/matrix/expect/unmet.js";
import { networkContains } from "../../config/values/address.js";
import { describeHost, type HostMeaning, type HostPattern, hostKey } from "../../config/values/host-pattern.js";
import type { Edit } from "../../edit/checked-edit.js";
import { type BlockToEdit, editInBlock, preserveAdminEdits } from "./block-to-edit.js";
import type { Candidate } from "./candidate.js";
import { type Goal, hostsMatching, type Obstacle } from "./goal.js";
import { lastCheckOf } from "./obstacle.js";

function refusesPartOf(server: Server, { rules }: BlockToEdit, host: HostMeaning): boolean {
  const hostIndex = indexOfHosts(server, [host]);
  const isRefused = ({ client }: ClientClass): boolean =>
    isExpectedClient(server, hostIndex, client) && !mayAdmit(server, rules, client);
  return splitClients([hostIndex, ...hostListsOf([{ server, rules }])]).some(isRefused);
}

/** Allows the refused client's host. The goal's other refused hosts are allowed too, which saves a step for each. */
function addAllowEdits(server: Server, block: BlockToEdit, { goal, parsedRequest }: Obstacle): Edit[] {
  const refusedHost = hostsMatching(server, goal.hosts, parsedRequest.client)[0] ?? goal.hosts[0];
  // A goal with no hosts is about this machine.
  if (!refusedHost) return [editInBlock(block, "add", "Allow", "localhost")];
  const others = goal.hosts.filter((host) => host !== refusedHost && refusesPartOf(server, block, host));
  return [refusedHost, ...others].map((host) => editInBlock(block, "add", "Allow", describeHost(host)));
}

function includesHost(outer: HostMeaning, inner: HostMeaning): boolean {
  if (outer.type === "all" || hostKey(outer) === hostKey(inner)) return true;
  return outer.type === "network" && inner.type === "network" && networkContains(outer.network, inner.network);
}

/** A Deny that also names clients outside the goal is left for the administrator to change, unless it is `Deny all`. */
function removeDenyEdits(block: BlockToEdit, goal: Goal, denied: HostPattern): Edit[] {
  const isRemovable = denied.type === "all" || goal.hosts.some((host) => includesHost(host, denied));
  return isRemovable ? [editInBlock(block, "unset", "Deny", denied.word.text)] : [];
}

export function addressCandidate(server: Server, block: BlockToEdit, obstacle: Obstacle): Candidate {
  const denied = lastCheckOf(obstacle)?.hostRule?.pattern;
  // Under Order allow,deny, a Deny wins over every Allow, so adding one would not help.
  const denyWins = denied !== undefined && block.rules?.order === "allow,deny";
  const edits = denyWins ? removeDenyEdits(block, obstacle.goal, denied) : addAllowEdits(server, block, obstacle);
  return { edits: [...preserveAdminEdits(server, block), ...edits] };
}
