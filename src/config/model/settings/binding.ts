import { memoize } from "../../../util/collections.js";
import type { ListenerSocket, Model } from "../model.js";
import { isAnnouncing, isFatalKind } from "./effective.js";

/** Which listeners open when cupsd starts, and which fail. */
export interface Binding {
  open: ListenerSocket[];
  /**
   * The sockets that fail, each with the earlier socket that holds its port, or null if the machine lacks its address.
   */
  failed: Map<ListenerSocket, ListenerSocket | null>;
}

/** IPv4 and IPv6 have separate ports. */
function portKey(family: 4 | 6, port: number | string): string {
  return `${family} ${port}`;
}

/**
 * cupsdStartListening binds in file order, and Linux gives a port either to the wildcard of a family or to single
 * addresses. A host name is taken to have an IPv4 address, and perhaps an IPv6 one, so it can be both lost and open.
 */
export function bind(listeners: readonly ListenerSocket[], hasAddress: (socket: ListenerSocket) => boolean): Binding {
  const binding: Binding = { open: [], failed: new Map() };
  const wildcards = new Map<string, ListenerSocket>();
  const singleAddresses = new Map<string, ListenerSocket>();
  for (const socket of listeners) {
    const { scope, family, port } = socket;
    const key = portKey(family ?? 4, port);
    const sameKind = scope === "everywhere" ? wildcards : singleAddresses;
    const otherKind = scope === "everywhere" ? singleAddresses : wildcards;
    // Port 0 asks for any free port, so it never conflicts.
    const blocker = port === 0 ? undefined : otherKind.get(key);
    if (blocker || !hasAddress(socket)) binding.failed.set(socket, blocker ?? null);
    const mayOpenForIPv6 = family === null && !otherKind.has(portKey(6, port));
    if (binding.failed.has(socket) && !mayOpenForIPv6) continue;
    binding.open.push(socket);
    if (!blocker && !sameKind.has(key)) sameKind.set(key, socket);
  }
  return binding;
}

const bindAll = ({ listeners, release }: Model): Binding =>
  bind(listeners, ({ addressMissing }) => !addressMissing || release.traits.bindsAbsentAddresses);

/** The model's binding. Without facts about the machine, it is assumed to have every address that the file names. */
export function bindingOf(model: Model): Binding {
  return memoize(model, bindAll);
}

export function isNetworkListener({ scope }: Pick<ListenerSocket, "scope">): boolean {
  return scope === "everywhere" || scope === "network";
}

export function firstNetworkListener(model: Model): ListenerSocket | undefined {
  return bindingOf(model).open.find(isNetworkListener);
}

/** The failed socket at which cupsd exits under "FatalErrors listen". A failure on IPv6 is never fatal. */
export function fatalBindFailure(model: Model, { failed }: Binding = bindingOf(model)): ListenerSocket | undefined {
  return failed.size > 0 && isFatalKind(model, "listen")
    ? [...failed.keys()].find(({ family }) => family !== 6)
    : undefined;
}

/** dnssdUpdateDNSSDName announces the port of the first listener that is not local, open or not. */
export function announcedListener(model: Model): ListenerSocket | undefined {
  return isAnnouncing(model) ? model.listeners.find(isNetworkListener) : undefined;
}
