// Tries a finding's change on a copy of the file. That takes a new parse, so each change is tried once in a lint,
// however many findings ask about it.

import type { Server } from "../../access/decide/server/server.js";
import { withFacts } from "../../access/decide/server/server.js";
import { assumedServerOf } from "../../access/matrix/core/assumptions.js";
import { openDocument } from "../../config/model/document.js";
import { isAccepted } from "../../config/model/model.js";
import { buildModel } from "../../config/model/read/build.js";
import { memoize } from "../../util/collections.js";
import { applyEdits } from "../../util/edit.js";
import type { Change } from "../diagnostic.js";
import type { LintContext } from "./context.js";

const createServerCache = (): Map<Change, Server | undefined> => new Map();

function buildChangedServer({ document, model, server }: LintContext, { edits }: Change): Server | undefined {
  const changed = buildModel(openDocument({ ...document, text: applyEdits(document.text, edits) }), model.setup);
  if (isAccepted(model) && !isAccepted(changed)) return undefined;
  return withFacts(assumedServerOf(changed), { sharedCaches: server.sharedCaches });
}

/** The server that the file gives once the change is made. Undefined if the change makes cupsd refuse the file. */
export function serverAfter(context: LintContext, change: Change): Server | undefined {
  const servers = memoize(context, createServerCache);
  if (!servers.has(change)) servers.set(change, buildChangedServer(context, change));
  return servers.get(change);
}
