import type { Model, Section } from "../model/model.js";
import { effectiveValue } from "../model/settings.js";
import { derive, uniqueBy } from "../text/collections.js";
import { fold } from "../text/words.js";
import { parseAddress } from "../values/address.js";
import type { Client } from "./request.js";
import type { Server } from "./server.js";
import type { Ask } from "./verdict.js";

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

export function hostWithoutPort(host: string): string {
  return fold(host.replace(/:[^:\]]*$/, ""));
}

function hasInterfaceRule({ rules }: Section): boolean {
  return [...(rules?.allow ?? []), ...(rules?.deny ?? [])].some(
    ({ pattern }) => pattern.type === "local" || pattern.type === "interface",
  );
}

/** valid_host. */
export function isValidHost(server: Server, local: boolean, host: string | undefined, ask: Ask): boolean {
  if (host === undefined) return true;
  const name = hostWithoutPort(host);
  if (local) {
    const legacy = server.traits.acceptsLocalhostLocaldomain && name === "localhost.localdomain";
    return legacy || ["localhost", "localhost.", "127.0.0.1", "[::1]"].includes(name);
  }
  const bare = name.replace(/\.$/, "");
  if (bare.endsWith(".local") || (/^[\d[]/.test(name) && parseAddress(name))) return true;
  if (server.aliases.has("*") || server.aliases.has(name) || server.aliases.has(bare)) return true;
  if (server.ownNames?.includes(bare)) return true;
  // The names of interfaces count too, but cupsd lists those only once an @LOCAL or @IF rule has been tried.
  if (bare === "localhost") return server.model.sections.some(hasInterfaceRule) && ask("interface-list");
  const advertised = effectiveValue(server.model, "DNSSDHostName");
  const mayBeAdvertised = advertised !== undefined && fold(String(advertised)).replace(/\.$/, "") === bare;
  return (!server.ownNames || mayBeAdvertised) && ask("server-name");
}
