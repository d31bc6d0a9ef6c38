// Finds the Location and the Limit that a request meets. That does not depend on who sends it.

import { formFor, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { AccessRules } from "../../../config/model/model.js";
import { memoize } from "../../../util/collections.js";
import type { RequestAction } from "../request/request.js";
import { isServable, separateUri, type Uri } from "../request/request-path.js";
import { limitFor, queueNameOf, type Server } from "../server/server.js";

export interface RequestMatch {
  action: RequestAction;
  /** Undefined for a path that cupsd cannot parse. */
  uri: Uri | undefined;
  /** False for a path that cupsd rejects, such as one with "..". */
  isServable: boolean;
  location: AccessRules | undefined;
  /** Undefined if the request is no IPP operation, or if the Policy has no Limit for it. */
  limit: AccessRules | undefined;
  /** Set for a request that is made through the web interface. */
  form?: FormMatch;
}

/** A form of the web interface, with the blocks that each of its two requests meets. */
export interface FormMatch extends WebForm {
  /** The browser's request for the page. */
  pageRequest: RequestMatch;
  /** The request that the page's CGI program sends. */
  programRequest: RequestMatch;
}

function findFormMatch(server: Server, action: RequestAction): FormMatch | undefined {
  const { method, operation, policy, form: page } = action;
  if (page === undefined) return undefined;
  const form = formFor(page, action);
  if (!form) return undefined;
  return {
    ...form,
    pageRequest: findMatch(server, { method: form.pageMethod, path: page }),
    programRequest: findMatch(server, {
      method,
      path: form.path ?? page,
      operation,
      policy,
      queue: queueNameOf(action),
    }),
  };
}

function findMatch(server: Server, action: RequestAction): RequestMatch {
  const uri = separateUri(action.path);
  return {
    action,
    uri,
    isServable: uri !== undefined && isServable(uri.resource),
    location: server.locations.forRequest(action.path, action.method),
    limit: limitFor(server, action),
    form: findFormMatch(server, action),
  };
}

/** Callers try one action for many clients and users in a row, so a cache of the latest match is enough. */
const createMatchCache = (): { latest?: RequestMatch } => ({});

export function matchRequest(server: Server, action: RequestAction): RequestMatch {
  const cache = memoize(server, createMatchCache);
  if (cache.latest?.action !== action) cache.latest = findMatch(server, action);
  return cache.latest;
}

/** The blocks that a request meets, in order. Undefined stands for a path that no Location covers. */
export function blocksOf({ location, limit, form }: RequestMatch): (AccessRules | undefined)[] {
  if (form) return [...blocksOf(form.pageRequest), ...blocksOf(form.programRequest)];
  return limit ? [location, limit] : [location];
}
