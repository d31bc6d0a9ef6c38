import type { Probe } from "../access/request/request.js";
import type { Server } from "../access/server/server.js";
import { findCure } from "../cure/find-cure.js";
import type { Goal } from "../cure/goal.js";
import type { Remedy } from "../cure/step.js";
import { unlessRefused } from "../text/error.js";
import { networkOf } from "../values/address.js";
import type { HostMeaning } from "../values/host-pattern.js";

/** The whole list of what lets one client do a task or a request. Empty if it can already, or if no cure is found. */
export function remediesFor(server: Server, subject: Goal["subject"], request: Omit<Probe, "action">): Remedy[] {
  const { client, identity, tls, host, to, port } = request;
  const { address } = client;
  const network = address && !client.local ? networkOf(address, address.family === 4 ? 32 : 128) : undefined;
  const hosts: HostMeaning[] = network ? [{ type: "network", network }] : [];
  const goal: Goal = { outcome: "can", subject, hosts, request: { client, identity, tls, host, to, port } };
  return unlessRefused(() => findCure(server, [goal]))?.cure?.remedies ?? [];
}
