// A request has two forms. AccessRequest is the public one, in plain text. The checks work on a parsed form, which
// separates who connects (the client), as whom (the identity), and what is asked for (the action).
//
// For example, { from: "192.0.2.7", operation: "Print-Job" } is parsed into a network client with no user, and the
// action POST / with the operation code 2.

import {
  findOperation,
  HTTP_METHODS,
  type HttpMethod,
  OPERATIONS,
  operationName,
} from "../../../config/catalog/operations/operations.js";
import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { formFor } from "../../../config/catalog/operations/web-forms.js";
import { type Address, formatAddress, isLoopback, parseAddress } from "../../../config/values/address.js";
import { BOOLEAN_TYPE, type OptionTypes, oneOf, STRING_ARRAY_TYPE, STRING_TYPE } from "../../../util/arguments.js";
import { joinList } from "../../../util/english.js";
import { badOption } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";

export const AUTH_SCHEMES = ["basic", "negotiate", "bearer", "digest", "none"] as const;
export type AuthScheme = (typeof AUTH_SCHEMES)[number];

/** One request to cupsd, or one task. What is left out and has no default counts as unknown. */
export interface AccessRequest {
  /** The client's IP address, "localhost", or "socket" for the Unix socket. */
  from: string;
  /** Asks whether CUPS's own client gets this done, in place of one method or operation. */
  task?: TaskName;
  /** As in a browser or a print dialog. It gives the path, the Host header, the port and TLS. */
  url?: string;
  /** POST if there is an operation, otherwise GET. */
  method?: HttpMethod;
  /** "/" unless given. */
  path?: string;
  operation?: string;
  /** A page of the web interface, such as "/admin", whose form sends the request on the client's behalf. */
  form?: string;
  /** The printer or class concerned; the one in the path unless given. */
  queue?: string;
  /** The policy of the printer concerned; the queue's, or the default one, unless given. */
  policy?: string;
  tls?: boolean;
  /** The server's address that the client connects to, or a host name as Listen spells it. The one on its own network, or any, unless given. */
  to?: string;
  /** Any port unless given. */
  port?: number;
  /** The Host header; the server's address unless given. */
  host?: string;
  user?: string;
  /** How the user is proved; "basic" unless given. With "none" the name is only claimed. */
  auth?: AuthScheme;
  /** All the groups that the user's account is in. */
  groups?: string[];
  /** The owner of the job or subscription concerned. */
  owner?: string;
  /** The server's interfaces whose networks hold the client. */
  via?: string[];
  /** What reverse DNS calls the client; "" for nothing. */
  clientName?: string;
}

export const ACCESS_REQUEST_TYPES: OptionTypes<AccessRequest> = {
  from: STRING_TYPE,
  task: STRING_TYPE,
  url: STRING_TYPE,
  method: STRING_TYPE,
  path: STRING_TYPE,
  operation: STRING_TYPE,
  form: STRING_TYPE,
  queue: STRING_TYPE,
  policy: STRING_TYPE,
  tls: BOOLEAN_TYPE,
  to: STRING_TYPE,
  port: {
    name: "a number from 1 to 65535",
    accepts: (port) => typeof port === "number" && Number.isInteger(port) && port > 0 && port < 65536,
  },
  host: STRING_TYPE,
  user: STRING_TYPE,
  auth: oneOf(AUTH_SCHEMES),
  groups: STRING_ARRAY_TYPE,
  owner: STRING_TYPE,
  via: STRING_ARRAY_TYPE,
  clientName: STRING_TYPE,
};

/** The machine that a request comes from. */
export interface Client {
  /** Null on the Unix socket. */
  address: Address | null;
  /** True on loopback and on the Unix socket. */
  local: boolean;
  /** The server's interfaces whose networks hold the client. Undefined if that is unknown. */
  via?: string[];
  /** The name from reverse DNS. "" if there is none, and undefined if that is unknown. */
  name?: string;
}

export const LOOPBACK_CLIENT: Client = { address: { family: 4, bits: 0x7f000001n }, local: true };

/** The user that a request is made as. An empty object is an anonymous user. */
export type Identity = Pick<AccessRequest, "user" | "auth" | "groups" | "owner">;

/** The part of a request that says what is asked for, whoever asks. The fields are those of AccessRequest. */
export interface RequestAction {
  method: HttpMethod;
  path: string;
  /** The code of the IPP operation. */
  operation?: number;
  policy?: string;
  queue?: string;
  /** The page of the web interface that sends the request on the client's behalf. */
  form?: string;
}

/** The address and port of the server that the client connects to. */
export type ConnectionTarget = Pick<AccessRequest, "to" | "port">;

/** An AccessRequest that has been validated and parsed. */
export interface ParsedRequest extends ConnectionTarget {
  client: Client;
  identity: Identity;
  action: RequestAction;
  tls: boolean;
  /** The Host header. */
  host?: string;
}

/** The interface name that an example uses for @LOCAL, where the file names none. */
export const EXAMPLE_INTERFACE = "lan";

function readOperation(name: string): number {
  const code = /^0x[\da-f]{1,4}$/i.test(name) ? Number(name) : findOperation(name)?.code;
  if (code) return code;
  const near = closestMatch(name, [...OPERATIONS.map((known) => known.name), ...TASK_NAMES]);
  const hint = didYouMean(near) || ` To ask about a task, give one of ${joinList(TASK_NAMES, "or")}.`;
  throw badOption(`${quote(name)} is not an IPP operation.${hint}`);
}

/** Null for the Unix socket. */
function readClientAddress(from: string): Address | null {
  if (from === "socket") return null;
  if (from === "localhost") return LOOPBACK_CLIENT.address;
  const looksLikeAddress = /^\d+(?:\.\d+){3}$|:/.test(from);
  // An IPv4-mapped address, such as ::ffff:192.0.2.7, is an IPv4 client.
  const address = looksLikeAddress && parseAddress(from.replace(/^::ffff:(?=\d+\.)/i, ""));
  if (address) return address;
  throw badOption(`${quote(String(from))} is neither an IP address nor "socket" or "localhost".`);
}

function readDestination(text: string, client: Address | null): string {
  const address = parseAddress(text);
  if (!client || (address && address.family !== client.family))
    throw badOption(`The client cannot connect to ${quote(text)}: both addresses must be of one family.`);
  return address ? formatAddress(address) : asciiLower(text);
}

/** Validates and parses a request. Throws an error that tells the user what is wrong with it. */
export function parseRequest(request: AccessRequest): ParsedRequest {
  const { from, via, clientName, user, auth, groups, owner, policy, host, port, form, queue, path = "/" } = request;
  const address = readClientAddress(from);
  const operation = request.operation === undefined ? undefined : readOperation(request.operation);
  const method = request.method ?? (operation ? "POST" : "GET");
  if (!HTTP_METHODS.includes(method))
    throw badOption(`The method must be ${joinList(HTTP_METHODS, "or")}, not ${quote(method)}.`);
  if (operation && method !== "POST") throw badOption("An IPP operation is always sent with POST.");
  if (!path.startsWith("/")) throw badOption(`The path must start with "/", unlike ${quote(path)}.`);
  if (user === undefined && groups?.length) throw badOption("Groups belong to a user: give the user too.");
  const action: RequestAction = { method, path, operation, policy, queue, form };
  if (form !== undefined && !formFor(form, action))
    throw badOption(
      `No form at ${quote(form)} sends this request. The forms are at /admin, /printers/NAME, /classes/NAME and /jobs.`,
    );
  return {
    client: { address, local: !address || isLoopback(address), via, name: clientName },
    identity: { user, auth, groups, owner },
    action,
    tls: request.tls ?? false,
    host,
    port,
    to: request.to === undefined ? undefined : readDestination(request.to, address),
  };
}

/** The public form of a parsed request, without the fields that are undefined. */
export function toAccessRequest({ client, identity, action, tls, host, to, port }: ParsedRequest): AccessRequest {
  const request: AccessRequest = {
    from: client.address ? formatAddress(client.address) : "socket",
    via: client.via,
    clientName: client.name,
    ...action,
    operation: action.operation === undefined ? undefined : operationName(action.operation),
    tls,
    to,
    port,
    host,
    ...identity,
  };
  const defined: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(request)) {
    // Arrays are copied, since the caller may change them and the parsed request is used again.
    if (value !== undefined) defined[key] = Array.isArray(value) ? [...value] : value;
  }
  return defined as unknown as AccessRequest;
}

function describeAction({ task, operation, form, method = "GET", path = "/" }: AccessRequest): string {
  if (task !== undefined) return task;
  if (!operation) return `${method} ${path}`;
  return form ? operation : `${operation} at ${path}`;
}

function describeClient({ from, clientName, via }: AccessRequest): string[] {
  const parts = [from === "socket" ? "over the socket" : `from ${from}`];
  if (clientName) parts.push(`named ${clientName}`);
  if (via?.length)
    parts.push(via.join() === EXAMPLE_INTERFACE ? "on the local network" : `on the network of ${joinList(via)}`);
  return parts;
}

function describeIdentity({ user, auth, groups, owner }: AccessRequest): string[] {
  const parts: string[] = [];
  const claimsToBeOwner = auth === "none" && owner === user;
  if (user) {
    parts.push(auth === "none" ? "claiming to be" : "as");
    parts.push(claimsToBeOwner ? "the job's owner" : user);
    if (groups?.length) parts.push(`(in ${joinList(groups)})`);
  }
  if (owner && !claimsToBeOwner) parts.push(`on a job of ${owner}`);
  return parts;
}

/** A phrase such as "PUT /admin/conf/cupsd.conf from 203.0.113.9". */
export function describeRequest(request: AccessRequest): string {
  const { form, queue, policy, to, port, host, tls } = request;
  const parts = [describeAction(request)];
  if (form) parts.push(`through the web page ${form}`);
  if (queue) parts.push(`for the queue ${queue}`);
  if (policy) parts.push(`under policy ${policy}`);
  parts.push(...describeClient(request));
  if (to !== undefined) parts.push(`to ${to}`);
  if (port !== undefined) parts.push(`${to ? "on" : "to"} port ${port}`);
  if (host) parts.push(`with Host ${host}`);
  parts.push(...describeIdentity(request));
  if (tls) parts.push("over TLS");
  return parts.join(" ");
}
