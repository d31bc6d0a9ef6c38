// What cupsd finds for a request before it looks at who sends it.

import { formFor, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { AccessRules } from "../../../config/model/model.js";
import { memoize } from "../../../util/collections.js";
import type { Action } from "../request/request.js";
import { isServable, separateUri, type Uri } from "../request/request-path.js";
import { limitFor, queueNameOf, type Server } from "../server/server.js";

export interface Match {
  action: Action;
  /** Undefined for a path that cupsd cannot split. */
  uri: Uri | undefined;
  isServable: boolean;
  location: AccessRules | undefined;
  limit: AccessRules | undefined;
  /** A form makes two requests: the browser's for the page, and the one that the page's program sends. */
  form?: WebForm & { visit: Match; sent: Match };
}

function findMatch(server: Server, action: Action): Match {
  const { method, path, operation, policy, form: page } = action;
  const uri = separateUri(path);
  const mayServe = uri !== undefined && isServable(uri.resource);
  const location = server.locations.forRequest(path, method);
  const match: Match = {
    action,
    uri,
    isServable: mayServe,
    location,
    limit: limitFor(server, action),
    form: undefined,
  };
  const form = page === undefined ? undefined : formFor(page, action);
  if (!form || page === undefined) return match;
  const visit = findMatch(server, { method: form.pageMethod, path: page });
  const sent = findMatch(server, { method, path: form.path ?? page, operation, policy, queue: queueNameOf(action) });
  match.form = { ...form, visit, sent };
  return match;
}

/** One request is tried for many clients and users in a row. */
const lastMatch = (): { match?: Match } => ({});

export function matchOf(server: Server, action: Action): Match {
  const last = memoize(server, lastMatch);
  if (last.match?.action !== action) last.match = findMatch(server, action);
  return last.match;
}
