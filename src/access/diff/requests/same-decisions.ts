// Tells, without evaluating a request, that two servers give it the same answer for every client and user. They do if
// all that the decision reads is equal: the server-wide settings, the blocks that the request meets, and its queue.
// After an edit of <Location /admin>, for example, that holds for every request to another path.

import type { AccessRules } from "../../../config/model/model.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { blocksOf, matchRequest } from "../../decide/checks/request-match.js";
import type { RequestAction } from "../../decide/request/request.js";
import { queueFor, type Server } from "../../decide/server/server.js";
import {
  authSettingsOf,
  hostKeysOf,
  queueSettingsOf,
  requestKey,
  serverWideSettingsOf,
} from "../../matrix/core/cache-keys.js";
import { mapPair, type Pair } from "../pair.js";
import { areSectionsWrittenAlike } from "../settings/written-alike.js";

/** All settings of a block. Null if cupsd holds an entry through a dangling pointer, since its value is unknown. */
function blockSettingsOf(rules: AccessRules | undefined): string | null {
  if (!rules) return "no Location";
  const { order, allow, deny, names } = rules;
  const hasCorruptEntry = [allow, deny, names].some((list) => list.some(({ corrupt }) => corrupt));
  return hasCorruptEntry ? null : JSON.stringify([order, hostKeysOf(allow), hostKeysOf(deny)]) + authSettingsOf(rules);
}

/** Passed to `memoize`, this gives each server its own cache. */
const createBlockSettingsCache = (): Map<AccessRules | undefined, string | null> => new Map();

/** All that the decision on a request reads, apart from the server-wide settings. */
function inputsOf(server: Server, action: RequestAction): (string | null)[] {
  const match = matchRequest(server, action);
  const cache = memoize(server, createBlockSettingsCache);
  const inputs = blocksOf(match).map((rules) => getOrInsert(cache, rules, () => blockSettingsOf(rules)));
  inputs.push(requestKey(server, match));
  const queue = server.queues && queueFor(server, action);
  if (queue) inputs.push(queueSettingsOf(server, queue));
  return inputs;
}

function haveSameServerWideSettings([before, after]: Pair<Server>): boolean {
  return before.traits === after.traits && serverWideSettingsOf(before) === serverWideSettingsOf(after);
}

/** What bears on access besides the blocks and the server-wide settings. */
function otherInputsOf(server: Server): string {
  const { hasWebInterface, aliases, defaultPolicy, queues } = server;
  const queueSettings = queues && [...queues.values()].map((queue) => [queue.name, queueSettingsOf(server, queue)]);
  return JSON.stringify([hasWebInterface, [...aliases], defaultPolicy.name, queueSettings]);
}

/** True if the servers are sure to give everybody the same access, as they do after a change of LogLevel. */
export function haveSameAccess(servers: Pair<Server>): boolean {
  const [before, after] = servers;
  if (before.model.release !== after.model.release || !haveSameServerWideSettings(servers)) return false;
  const haveSameBlocks = areSectionsWrittenAlike(before.model.top.sections, after.model.top.sections);
  return haveSameBlocks && otherInputsOf(before) === otherInputsOf(after);
}

/**
 * True if both servers are sure to decide a request alike, apart from the check of its Host header. False only means
 * that their answers have to be compared.
 */
export function haveSameDecisions(servers: Pair<Server>, action: RequestAction): boolean {
  if (!haveSameServerWideSettings(servers)) return false;
  const [oldInputs, newInputs] = mapPair(servers, (server) => inputsOf(server, action));
  return (
    oldInputs.length === newInputs.length && oldInputs.every((input, at) => input !== null && input === newInputs[at])
  );
}
