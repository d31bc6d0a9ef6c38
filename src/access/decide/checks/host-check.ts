import type { Section } from "../../../config/model/model.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";
import { parseAddress } from "../../../config/values/address.js";
import { asciiLower } from "../../../util/words.js";
import type { Server } from "../server/server.js";
import type { AssumeUnknown } from "./verdict.js";

export function hostWithoutPort(host: string): string {
  return asciiLower(host.replace(/:[^:\]]*$/, ""));
}

export function hasInterfaceRule({ rules }: Section): boolean {
  return [...(rules?.allow ?? []), ...(rules?.deny ?? [])].some(
    ({ pattern }) => pattern.type === "local" || pattern.type === "interface",
  );
}

/** valid_host. */
export function isValidHost(server: Server, local: boolean, host: string | undefined, ask: AssumeUnknown): boolean {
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
  // The names of interfaces count too, but cupsd lists those only once an @LOCAL or @IF line has been tried.
  if (bare === "localhost") return server.model.sections.some(hasInterfaceRule) && ask("interface-list");
  const advertised = effectiveValue(server.model, "DNSSDHostName");
  const mayBeAdvertised = advertised !== undefined && asciiLower(String(advertised)).replace(/\.$/, "") === bare;
  return (!server.ownNames || mayBeAdvertised) && ask("server-name");
}

/** cupsdReadClient: a path such as //host/admin must name this server, and no ServerAlias will do. */
export function isOwnUriHost({ model, ownNames }: Server, host: string, ask: AssumeUnknown): boolean {
  const name = asciiLower(host);
  if (name === "localhost" || /^\d/.test(name)) return true;
  const serverName = effectiveValue(model, "ServerName") ?? ownNames?.[0];
  return serverName === undefined ? name !== "" && ask("server-name") : asciiLower(String(serverName)) === name;
}
