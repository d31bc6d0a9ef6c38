// The candidates for a client that cupsd refuses before any block is checked: for want of a listener, or for its Host.

import { hostWithoutPort } from "../../access/decide/checks/host-header-check.js";
import type { ParsedRequest } from "../../access/decide/request/request.js";
import { addressesOnClientNetwork, listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import type { ListenerSocket } from "../../config/model/model.js";
import type { Candidate } from "./candidate.js";

const IPP_PORT = 631;

function addDirective(name: string, value: string): Candidate {
  return { edits: [{ action: "add", name, value }] };
}

/** Advice to change the request instead of the file. */
export function requestAdvice(message: string, changedRequest: Candidate["changedRequest"]): Candidate {
  return { edits: [], advice: { line: null, message }, changedRequest };
}

/** Adds the narrowest listener that accepts the client. */
export function listenerCandidate(server: Server, parsedRequest: ParsedRequest): Candidate {
  const { client, port = IPP_PORT } = parsedRequest;
  if (listenerFor(server, client, true, parsedRequest))
    return requestAdvice("Connect with TLS: only an SSL listener accepts this client.", { tls: true });
  if (!client.address) return addDirective("Listen", "/run/cups/cups.sock");

  const { family } = client.address;
  const wouldAccept = (socket: ListenerSocket): boolean =>
    socket.scope === "everywhere" && socket.port === port && socket.family === family;
  // A wildcard listener fails if a narrower one holds its port. When it is added again, the editor removes that one.
  const failedWildcard = [...server.binding.failed.keys()].find(wouldAccept)?.entry;
  if (failedWildcard) return addDirective(failedWildcard.definition.name, failedWildcard.statement.value ?? "");

  if (client.local) return addDirective("Listen", `${family === 4 ? "127.0.0.1" : "[::1]"}:${port}`);
  const serverAddress = parsedRequest.to ?? addressesOnClientNetwork(server, client)?.[0];
  if (!serverAddress) return addDirective("Port", `${port}`);
  const host = serverAddress.includes(":") ? `[${serverAddress}]` : serverAddress;
  return addDirective("Listen", `${host}:${port}`);
}

/** ServerAlias only helps network clients. On a local connection, cupsd accepts no name but localhost's. */
export function hostHeaderCandidate({ client, host = "" }: ParsedRequest): Candidate {
  if (!client.local) return addDirective("ServerAlias", hostWithoutPort(host));
  return requestAdvice("Make the client, or the proxy in front, send Host: localhost.", { host: undefined });
}
