import type { Model } from "../../../config/model/model.js";
import { memoize } from "../../../util/collections.js";
import { assuming, placeholderGroups, type Server, serverOf } from "../../decide/server/server.js";
import { withSomeQueue } from "../../decide/task/task-requests.js";

function addStandIns(server: Server): Server {
  const withQueue = withSomeQueue(server);
  return server.systemGroups ? withQueue : assuming(withQueue, placeholderGroups([server.model]));
}

/** For questions about all requests at once, whose examples need some system group and some queue. */
export function withAssumedFacts(server: Server): Server {
  return memoize(server, addStandIns);
}

/** The server that the questions about a whole file are put to. */
export function assumedServerOf(model: Model): Server {
  return withAssumedFacts(serverOf(model));
}
