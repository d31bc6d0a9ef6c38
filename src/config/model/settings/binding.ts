import { memoize } from "../../../util/collections.js";
import type { ListenerSocket, Model } from "../model.js";
import { isAnnouncing, isFatalKind } from "./effective.js";

/** What becomes of the listeners when cupsd starts. */
export interface Binding {
  open: ListenerSocket[];
  /** Each with the earlier socket that holds its port, or null if the machine lacks its address. */
  lost: Map<ListenerSocket, ListenerSocket | null>;
}

/**
 * cupsdStartListening binds in file order, and Linux gives a port either to the wildcard of a family or to single
 * addresses. A host name is taken to have an IPv4 address, and perhaps an IPv6 one, so it can be both lost and open.
 */
export function bind(listeners: readonly ListenerSocket[], isOwn: (socket: ListenerSocket) => boolean): Binding {
  const binding: Binding = { open: [], lost: new Map() };
  const wide = new Map<string, ListenerSocket>();
  const narrow = new Map<string, ListenerSocket>();
  for (const socket of listeners) {
    const { scope, family, port } = socket;
    const slot = `${family ?? 4} ${port}`;
    const [own, rivals] = scope === "everywhere" ? [wide, narrow] : [narrow, wide];
    const holder = port === 0 ? undefined : rivals.get(slot);
    if (holder || !isOwn(socket)) binding.lost.set(socket, holder ?? null);
    const mayOpenForIPv6 = family === null && !rivals.has(`6 ${port}`);
    if (binding.lost.has(socket) && !mayOpenForIPv6) continue;
    binding.open.push(socket);
    if (!holder && !own.has(slot)) own.set(slot, socket);
  }
  return binding;
}

const bindAll = ({ listeners, release }: Model): Binding =>
  bind(listeners, ({ absent }) => !absent || release.traits.bindsAbsentAddresses);

/** Unless the machine says otherwise, it has every address that the file names. */
export function bindingOf(model: Model): Binding {
  return memoize(model, bindAll);
}

export function facesNetwork({ scope }: Pick<ListenerSocket, "scope">): boolean {
  return scope === "everywhere" || scope === "network";
}

export function listensOnNetwork(model: Model): ListenerSocket | undefined {
  return bindingOf(model).open.find(facesNetwork);
}

/** Under FatalErrors listen, the lost socket at which cupsd gives up. It forgives IPv6 ones. */
export function fatalLoss(model: Model, { lost }: Binding = bindingOf(model)): ListenerSocket | undefined {
  return lost.size > 0 && isFatalKind(model, "listen")
    ? [...lost.keys()].find(({ family }) => family !== 6)
    : undefined;
}

/** dnssdUpdateDNSSDName announces the port of the first listener that is not local, open or not. */
export function announcedListener(model: Model): ListenerSocket | undefined {
  return isAnnouncing(model) ? model.listeners.find(facesNetwork) : undefined;
}
