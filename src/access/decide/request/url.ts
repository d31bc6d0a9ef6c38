import { formatAddress, isLoopback, parseAddress } from "../../../config/values/address.js";
import { badOption } from "../../../util/error.js";
import { asciiLower } from "../../../util/words.js";
import type { AccessRequest } from "./request.js";

const PORTS: Readonly<Record<string, number>> = { "http:": 80, "https:": 443, "ipp:": 631, "ipps:": 631 };

/** What an address from a browser or a print dialog says of a request. It is never quoted, as it may hold a password. */
export function requestOfUrl(
  text: string,
  forTask: boolean,
): Partial<Pick<AccessRequest, "from" | "to" | "host" | "port" | "path" | "tls" | "operation">> {
  const spelt = /^[a-z]+:\/\//i.test(text) ? text : `http://${text}`;
  const url = !text.startsWith("/") && URL.canParse(spelt) ? new URL(spelt) : undefined;
  const usualPort = PORTS[url?.protocol ?? ""];
  if (!url?.hostname || !usualPort)
    throw badOption(
      "The URL must be like http://server:631/admin or ipp://server/printers/desk. For a path alone, give --path.",
    );
  const { hostname, protocol, port, pathname, search } = url;
  const address = /^[\d.]+$|^\[/.test(hostname) ? parseAddress(hostname.replace(/[[\]]/g, "")) : undefined;
  const to = address && formatAddress(address);
  const ownName = asciiLower(hostname) === "localhost" ? "localhost" : undefined;
  return {
    from: address && isLoopback(address) ? to : ownName,
    to,
    host: address ? undefined : hostname,
    port: Number(port || usualPort),
    path: (pathname || "/") + search,
    tls: protocol.endsWith("s:"),
    operation: protocol.startsWith("ipp") && !forTask ? "Print-Job" : undefined,
  };
}

/** What the request says itself wins over what its URL says. */
export function withoutUrl({ url, ...request }: AccessRequest): AccessRequest {
  if (url === undefined) return request;

  const given = Object.entries(request).filter(([, value]) => value !== undefined);
  return { ...requestOfUrl(url, request.task !== undefined), ...Object.fromEntries(given) } as AccessRequest;
}
