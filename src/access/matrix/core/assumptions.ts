// An example request has to name some system group and some queue, even where cups-files.conf is unknown or
// printers.conf is empty. So the access matrices are built on a server that has placeholders for those.

import type { Model } from "../../../config/model/model.js";
import { memoize } from "../../../util/collections.js";
import { placeholderGroups, type Server, serverOf, withFacts } from "../../decide/server/server.js";
import { withUnknownQueuesIfEmpty } from "../../decide/task/task-requests.js";

function addPlaceholders(server: Server): Server {
  const withQueue = withUnknownQueuesIfEmpty(server);
  return server.systemGroups ? withQueue : withFacts(withQueue, placeholderGroups([server.model]));
}

/** The server with placeholders for what it lacks. Every call returns the same object, so callers share its caches. */
export function withAssumedFacts(server: Server): Server {
  return memoize(server, addPlaceholders);
}

export function assumedServerOf(model: Model): Server {
  return withAssumedFacts(serverOf(model));
}
