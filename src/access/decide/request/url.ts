import { formatAddress, isLoopback, parseAddress } from "../../../config/values/address.js";
import { badOption } from "../../../util/error.js";
import { asciiLower } from "../../../util/words.js";
import type { AccessRequest } from "./request.js";

const DEFAULT_PORTS: Readonly<Record<string, number>> = { "http:": 80, "https:": 443, "ipp:": 631, "ipps:": 631 };

/**
 * The fields of a request that a URL from a browser or a print dialog gives. An ipp: URL means Print-Job, unless the
 * request is for a task. Errors do not quote the URL, since it may hold a password.
 */
export function requestOfUrl(
  text: string,
  forTask: boolean,
): Partial<Pick<AccessRequest, "from" | "to" | "host" | "port" | "path" | "tls" | "operation">> {
  const withScheme = /^[a-z]+:\/\//i.test(text) ? text : `http://${text}`;
  const url = !text.startsWith("/") && URL.canParse(withScheme) ? new URL(withScheme) : undefined;
  const defaultPort = DEFAULT_PORTS[url?.protocol ?? ""];
  if (!url?.hostname || !defaultPort)
    throw badOption(
      "The URL must be like http://server:631/admin or ipp://server/printers/desk. For a path alone, give --path.",
    );
  const { hostname, protocol, port, pathname, search } = url;
  const isAddress = /^[\d.]+$|^\[/.test(hostname);
  const address = isAddress ? parseAddress(hostname.replace(/[[\]]/g, "")) : undefined;
  const to = address && formatAddress(address);
  const localName = asciiLower(hostname) === "localhost" ? "localhost" : undefined;
  return {
    // Only this machine can reach a server on loopback.
    from: address && isLoopback(address) ? to : localName,
    to,
    host: address ? undefined : hostname,
    port: Number(port || defaultPort),
    path: (pathname || "/") + search,
    tls: protocol.endsWith("s:"),
    operation: protocol.startsWith("ipp") && !forTask ? "Print-Job" : undefined,
  };
}

/** Replaces a request's `url` by the fields that it gives. A field that the request sets itself wins. */
export function expandUrl({ url, ...request }: AccessRequest): AccessRequest {
  if (url === undefined) return request;

  const given = Object.entries(request).filter(([, value]) => value !== undefined);
  return { ...requestOfUrl(url, request.task !== undefined), ...Object.fromEntries(given) } as AccessRequest;
}
