import type { Model } from "../model/model.js";
import { derive, uniqueBy } from "../text/collections.js";
import type { Client } from "./request.js";
import type { Server } from "./server.js";

type OpenListener = Model["listeners"][number];

function distinctListeners({ listeners }: Model): OpenListener[] {
  return uniqueBy(listeners, (one) => `${one.scope} ${one.family} ${one.tls} ${one.port}`);
}

export function listenerFor({ model }: Server, client: Client, tls: boolean, port?: number): OpenListener | undefined {
  return derive(model, distinctListeners).find((listener) => {
    if (listener.tls && !tls) return false;
    if (!client.address || listener.scope === "socket") return !client.address && listener.scope === "socket";
    if (port !== undefined && listener.port !== port) return false;
    if (listener.family !== null && listener.family !== client.address.family) return false;
    return listener.scope === "everywhere" || (listener.scope === "loopback") === client.local;
  });
}

export function facesNetwork({ scope }: OpenListener): boolean {
  return scope === "everywhere" || scope === "network";
}

export function listensOnNetwork(model: Model): OpenListener | undefined {
  return model.listeners.find(facesNetwork);
}
