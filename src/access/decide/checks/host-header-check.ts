// cupsd answers only to its own names, which protects it from DNS rebinding.

import type { Section } from "../../../config/model/model.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";
import { parseAddress } from "../../../config/values/address.js";
import { asciiLower } from "../../../util/words.js";
import type { Server } from "../server/server.js";
import type { AssumeUnknown } from "./verdict.js";

export function hostWithoutPort(host: string): string {
  return asciiLower(host.replace(/:[^:\]]*$/, ""));
}

/** True if the block has an @LOCAL or an @IF in an Allow or Deny line. */
export function hasInterfaceRule({ rules }: Section): boolean {
  if (!rules) return false;
  return [...rules.allow, ...rules.deny].some(
    ({ pattern }) => pattern.type === "local" || pattern.type === "interface",
  );
}

const LOOPBACK_HOSTS = ["localhost", "localhost.", "127.0.0.1", "[::1]"];

function withoutFinalDot(name: string): string {
  return name.replace(/\.$/, "");
}

function isValidLoopbackHost({ traits }: Server, name: string): boolean {
  return LOOPBACK_HOSTS.includes(name) || (traits.acceptsLocalhostLocaldomain && name === "localhost.localdomain");
}

function isValidNetworkHost(server: Server, name: string, assume: AssumeUnknown): boolean {
  const { aliases, ownNames, model } = server;
  const dotless = withoutFinalDot(name);
  const isAddress = /^[\d[]/.test(name) && parseAddress(name);
  if (isAddress || dotless.endsWith(".local")) return true;
  if (aliases.has("*") || aliases.has(name) || aliases.has(dotless)) return true;
  if (ownNames?.includes(dotless)) return true;
  // The names of interfaces count too, but cupsd lists those only once an @LOCAL or @IF line has been tried.
  if (dotless === "localhost") return model.sections.some(hasInterfaceRule) && assume("interface-list");
  const advertised = effectiveValue(model, "DNSSDHostName");
  const isAdvertised = advertised !== undefined && withoutFinalDot(asciiLower(String(advertised))) === dotless;
  return (!ownNames || isAdvertised) && assume("server-name");
}

/** True if cupsd accepts a Host header, as in valid_host. An undefined `host` stands for the server's address. */
export function isValidHost(
  server: Server,
  isLocal: boolean,
  host: string | undefined,
  assume: AssumeUnknown,
): boolean {
  if (host === undefined) return true;
  const name = hostWithoutPort(host);
  return isLocal ? isValidLoopbackHost(server, name) : isValidNetworkHost(server, name, assume);
}

/** cupsdReadClient: a path such as //host/admin must name this server, and no ServerAlias will do. */
export function isOwnUriHost({ model, ownNames }: Server, host: string, assume: AssumeUnknown): boolean {
  const name = asciiLower(host);
  if (name === "localhost" || /^\d/.test(name)) return true;
  const serverName = effectiveValue(model, "ServerName") ?? ownNames?.[0];
  if (serverName === undefined) return name !== "" && assume("server-name");
  return asciiLower(String(serverName)) === name;
}
