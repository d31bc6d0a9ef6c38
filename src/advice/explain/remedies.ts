import type { ParsedRequest } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { networkOf } from "../../config/values/address.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";
import { tryOrUndefined } from "../../util/error.js";
import type { Goal } from "../suggest/goal.js";
import type { Remedy } from "../suggest/step.js";
import { suggest } from "../suggest/suggest.js";

/** All the steps that let one client do a task or a request. Empty if it can already, or if no suggestion is found. */
export function remediesFor(
  server: Server,
  subject: Goal["subject"],
  request: Omit<ParsedRequest, "action">,
): Remedy[] {
  const { client, identity, tls, host, to, port } = request;
  const { address } = client;
  const network = address && !client.local ? networkOf(address, address.family === 4 ? 32 : 128) : undefined;
  const hosts: HostMeaning[] = network ? [{ type: "network", network }] : [];
  const goal: Goal = { outcome: "can", subject, hosts, request: { client, identity, tls, host, to, port } };
  return tryOrUndefined(() => suggest(server, [goal]))?.suggestion?.remedies ?? [];
}
