// The changes of access that the access matrix does not show, because no Location or Limit decides them: the Host
// names that cupsd accepts, the pages of the web interface, and the private attributes of jobs and subscriptions.

import { isWebPage } from "../../../config/catalog/operations/web-forms.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { groupBy, unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { isValidHost } from "../../decide/checks/host-header-check.js";
import { type ParsedRequest, type RequestAction, toAccessRequest } from "../../decide/request/request.js";
import { distinguishingPathsOf } from "../../decide/server/location-index.js";
import type { Server } from "../../decide/server/server.js";
import { unusedName } from "../../matrix/classes/client-classes.js";
import { clientLabels } from "../../matrix/classes/client-text.js";
import { probeOf } from "../../matrix/core/cells.js";
import { openCells } from "../../matrix/tasks/open-cells.js";
import { allowingSide, type Direction } from "../direction.js";
import { NEW, OLD, type Pair } from "../pair.js";
import { type AccessChange, type AccessOutcome, outcomeOf } from "./access-change.js";
import { actionClasses } from "./action-classes.js";
import { privacyChanges } from "./privacy-changes.js";

function findAllowedRequest(server: Server, requests: Iterable<{ action: RequestAction }>): ParsedRequest | undefined {
  for (const { action } of requests) {
    const [cell] = openCells(server, [action]);
    if (cell) return probeOf(cell);
  }
  return undefined;
}

/** Decides a request, and cites the lines of the given directives. */
function outcomeCiting(directives: readonly string[], server: Server, parsedRequest: ParsedRequest): AccessOutcome {
  const entries = directives.flatMap((name) => entriesFor(server.model, name));
  const statements = entries.map(({ statement }) => statement);
  return outcomeOf(server, parsedRequest, statements);
}

/** Checks the Host header of a network client. A name that depends on an unknown fact counts as refused. */
function acceptsHost(server: Server, host: string): boolean {
  return isValidHost(server, false, host, () => false);
}

const HOST_DIRECTIVES = ["ServerAlias", "ServerName"];

/** cupsd checks the Host header before anything else, so any one allowed request shows what a name gains or loses. */
function hostChanges(servers: Pair<Server>): AccessChange[] {
  const allNames = servers.flatMap((server) => [...server.aliases, ...(server.ownNames ?? [])]);
  const listed = unique(allNames).filter((name) => name !== "*");
  const firstLabels = listed.map((name) => name.replace(/\..*/, ""));
  // Only `ServerAlias *` accepts this name.
  const unlisted = `${unusedName("other", firstLabels)}.example`;
  const changed = [unlisted, ...listed].filter(
    (host) => acceptsHost(servers[OLD], host) !== acceptsHost(servers[NEW], host),
  );
  const byDirection = groupBy(changed, (host): Direction => (acceptsHost(servers[NEW], host) ? "gained" : "lost"));
  return [...byDirection].flatMap(([direction, hosts]): AccessChange[] => {
    const allowed = findAllowedRequest(servers[allowingSide(direction)], actionClasses(servers));
    if (!allowed) return [];
    const [host] = hosts;
    const parsedRequest = { ...allowed, host };
    const change: AccessChange = {
      direction,
      from: clientLabels([{ kind: "reaching", check: "host" }]),
      who: host === unlisted ? "with any Host name" : `with the Host ${joinList(hosts.map(truncate), "or", 4)}`,
      actions: ["whatever they may otherwise do"],
      paths: [],
      example: toAccessRequest(parsedRequest),
      old: outcomeCiting(HOST_DIRECTIVES, servers[OLD], parsedRequest),
      new: outcomeCiting(HOST_DIRECTIVES, servers[NEW], parsedRequest),
    };
    return [change];
  });
}

/** With WebInterface off, cupsd still allows a request for a page, but answers it with only a notice. */
function webPageChanges(servers: Pair<Server>): AccessChange[] {
  if (servers[OLD].hasWebInterface === servers[NEW].hasWebInterface) return [];
  const direction = servers[NEW].hasWebInterface ? "gained" : "lost";
  const serving = servers[allowingSide(direction)];
  const paths = [...distinguishingPathsOf(serving.model).filter(isWebPage), "/help/"];
  const requests = paths.map((path) => ({ action: { method: "GET" as const, path } }));
  const parsedRequest = findAllowedRequest(serving, requests);
  if (!parsedRequest) return [];
  const outcomeOn = (server: Server): AccessOutcome => ({
    ...outcomeCiting(["WebInterface"], server, parsedRequest),
    hidden: server === serving ? [] : ["all"],
  });
  const change: AccessChange = {
    direction,
    from: clientLabels([{ kind: "reaching", check: "web-interface" }]),
    who: parsedRequest.identity.user === undefined ? "with no password" : "with a password",
    actions: ["opening the pages of the web interface"],
    paths: [],
    example: toAccessRequest(parsedRequest),
    old: outcomeOn(servers[OLD]),
    new: outcomeOn(servers[NEW]),
  };
  return [change];
}

export function serverWideChanges(servers: Pair<Server>): AccessChange[] {
  return [...hostChanges(servers), ...webPageChanges(servers), ...privacyChanges(servers)];
}
