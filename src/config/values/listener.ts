import { quote } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import type { Listener } from "../syntax/typed-value.js";
import { type Address, formatAddress, isLoopback, parseAddress } from "./address.js";
import { atoi } from "./integer.js";
import { accepted, misread, type ParsedValue, rejected, type Value } from "./value.js";

/** One socket that a listener opens. A host name is taken to be a network address of either family. */
export interface Endpoint {
  scope: "socket" | "loopback" | "everywhere" | "network";
  family: 4 | 6 | null;
  /** The address, host name or path. */
  host: string;
  /** The address and port, or the path. cupsd treats endpoints with one key as duplicates. */
  key: string;
  port: number | string;
}

const SERVICES = new Map([
  ["ipp", 631],
  ["ipps", 631],
  ["http", 80],
  ["https", 443],
  ["lpd", 515],
  ["socket", 9100],
]);
const LONGEST_SOCKET_PATH = 107;

export function describeListener(listener: Listener): string {
  if (listener.type === "socket") return listener.path;
  return `${listener.host.includes(":") ? `[${listener.host}]` : listener.host}:${listener.port}`;
}

function scopeOf(address: Address | undefined): Endpoint["scope"] {
  if (address?.bits === 0n) return "everywhere";
  return address && isLoopback(address) ? "loopback" : "network";
}

export function endpointsOf(listener: Listener): Endpoint[] {
  if (listener.type === "socket")
    return [{ scope: "socket", family: null, host: listener.path, key: listener.path, port: 0 }];
  const { host, port } = listener;
  const endpoint = (scope: Endpoint["scope"], family: Endpoint["family"], address: string): Endpoint => ({
    scope,
    family,
    host: address,
    key: `${address} ${port}`,
    port,
  });
  if (host === "*") return [endpoint("everywhere", 4, "0.0.0.0"), endpoint("everywhere", 6, "::")];
  if (host === "localhost") return [endpoint("loopback", 4, "127.0.0.1"), endpoint("loopback", 6, "::1")];
  const address = parseAddress(host);
  return [endpoint(scopeOf(address), address?.family ?? null, host)];
}

/** get_address: the port follows the last colon that is outside brackets. */
function splitAddress(text: string): { host: string; service: string } {
  const colon = text.lastIndexOf(":");
  if (colon >= 0 && !text.includes("]", colon)) return { host: text.slice(0, colon), service: text.slice(colon + 1) };
  return /^\d+$/.test(text) ? { host: "*", service: text } : { host: text, service: "631" };
}

function readSocket(text: string, path: string): ParsedValue {
  const value: Value = { kind: "listener", value: { type: "socket", path } };
  if (path.length > LONGEST_SOCKET_PATH) {
    return misread(value, `A socket's path may have ${LONGEST_SOCKET_PATH} bytes; cupsd cuts or skips a longer one.`);
  }
  if (path !== text) return misread(value, `cupsd takes what follows the colon for a port, and opens ${quote(path)}.`);
  return /[ \t]/.test(path)
    ? misread(value, "One line opens one socket, so all of this is one path.")
    : accepted(value);
}

function likelyListener(text: string): string | undefined {
  if (parseAddress(text)) return `[${text}]:631`;
  const [, host, port] = /^(\S+)[ \t]+(\d+)$/.exec(text) ?? [];
  return host && !/^\d+$/.test(host) ? `${host}:${port}` : undefined;
}

export function readListener(text: string, directive: string): ParsedValue {
  const { host: written, service } = splitAddress(text);
  if (written.startsWith("/")) return readSocket(text, written);
  const address = parseAddress(written.replace(/^\[v1\./, "[").replace(/[%+][\w.-]+(?=\]?$)/, ""));
  const host = address ? formatAddress(address) : asciiLower(written);
  const builtIn = host === "*" || host === "localhost";
  if (!address && !builtIn && (!/^[\w.-]+$/.test(host) || /^[\d.]+$/.test(host))) {
    const better = likelyListener(text);
    const hint = /[ \t,]/.test(text)
      ? "Each address needs a line of its own."
      : "Give an address of this machine, or *.";
    return rejected(`cupsd cannot listen on ${quote(written)}.${better ? "" : ` ${hint}`}`, better);
  }
  // httpAddrGetList reads the port with atoi for the two hosts that it knows by itself.
  const numeric = builtIn ? /^\d/.test(service) : /^\d*$/.test(service);
  if (!numeric && !/^[a-z][\w-]*$/i.test(service)) return rejected(`${quote(service)} is not a port.`);
  const port = numeric ? atoi(service) & 0xffff : (SERVICES.get(service) ?? service);
  const value: Value = { kind: "listener", value: { type: "tcp", host, port } };
  if (port === 0) return misread(value, "This is port 0, for which the system picks any free one.");
  if (numeric && Number(service) !== port) {
    const why = /^\d+$/.test(service) ? "Ports end at 65535" : "cupsd reads one port and drops the rest";
    return misread(value, `${why}, so this listens on port ${port}.`);
  }
  if (typeof port === "string") return misread(value, `cupsd looks ${quote(port)} up as the name of a service.`);
  if (address?.family === 4 && host !== written) return misread(value, `This address is read as ${host}.`);
  if (directive.endsWith("Port") && !address && !builtIn && written === text) {
    return misread(value, `This is not a number, so cupsd looks for a host named ${quote(text)}.`);
  }
  return accepted(value);
}
