import type { Model } from "../../../config/model/model.js";
import { derive } from "../../../util/collections.js";
import { assuming, type Server, serverOf, standInGroups } from "../../decide/server/server.js";
import { withSomeQueue } from "../../decide/task/task-requests.js";

function addStandIns(server: Server): Server {
  const withQueue = withSomeQueue(server);
  return server.systemGroups ? withQueue : assuming(withQueue, standInGroups([server.model]));
}

/** For questions about all requests at once, whose examples need some system group and some queue. */
export function withStandIns(server: Server): Server {
  return derive(server, addStandIns);
}

/** The server that the questions about a whole file are put to. */
export function surveyed(model: Model): Server {
  return withStandIns(serverOf(model));
}
