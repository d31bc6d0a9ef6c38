import { pathBytes } from "../access/location-index.js";
import type { Action } from "../access/request.js";
import { escapePath } from "../access/request-path.js";
import type { Server } from "../access/server.js";
import { pathOfQueue, plainQueuePath } from "../access/task-requests.js";
import { hasWebInterface, pagesFor } from "../access/web-form.js";
import { codeOf } from "../catalog/operations.js";
import { formsSending, WEB_FORMS } from "../catalog/web-forms.js";
import type { Terms } from "../model/model.js";
import type { Queue } from "../model/queues.js";
import { isShared, ownPolicyOf } from "../model/queues.js";
import { append, derive, groupBy, numbering, obtain, unique, uniqueBy } from "../text/collections.js";
import { fold } from "../text/words.js";
import { networkKey } from "../values/address.js";
import type { Audience } from "./audiences.js";
import { indexesOf, networksOf } from "./client-classes.js";
import { signatureOf } from "./terms-signature.js";
import { pathsByTerms } from "./witness.js";

/** One way to ask for something, and the Location that it meets first. */
export interface Way {
  action: Action;
  terms: Terms | undefined;
  /** Whatever else tells it from the others. */
  kind?: string;
}

export function bareName(name: string): string {
  return fold(name).replace(/(?<=.)@.*/s, "");
}

/** The users that a request may be asked for again, once it is past its first Location. */
function namesAskedAgain({ model, queues, locations }: Server): Set<string> {
  const limits = model.sections.filter(({ place }) => place === "policy-limit").map(({ terms }) => terms);
  const sentTo = WEB_FORMS.map(({ path, method }) => (path ? locations.forRequest(path, method) : undefined));
  const required = unique([...limits, ...sentTo]).flatMap((terms) => terms?.names.map(({ name }) => name) ?? []);
  const listed = [...(queues?.values() ?? [])].flatMap(({ users }) => users);
  return new Set(["root", ...required, ...listed].map(bareName));
}

/** So few are tried sooner than sorted. */
const FEW_WAYS = 6;

/** Numbers that are equal for terms that decide alike, and for terms that do so but for the networks they name. */
type Description = { whole: number; shape: number };

function descriptions(): { described: Map<Terms | undefined, Description>; idOf: (text: string) => number } {
  return { described: new Map(), idOf: numbering<string>() };
}

/**
 * Returns a function that gives the ways worth trying for someone: those that name one of their networks, and of
 * the others one of each shape. Which networks and users those others name cannot make one easier than another.
 */
export function waysIn(server: Server, all: readonly Way[]): (who: Audience) => Action[] {
  if (all.length <= FEW_WAYS) return () => all.map(({ action }) => action);
  const askedAgain = derive(server, namesAskedAgain);
  const matters = (name: string): boolean => askedAgain.has(bareName(name));
  const { described, idOf } = derive(server, descriptions);
  const describe = ({ terms }: Way): Description =>
    obtain(described, terms, () => ({
      whole: idOf(signatureOf(server, terms)),
      shape: idOf(signatureOf(server, terms, { networks: false, names: matters })),
    }));
  const ways = uniqueBy(all, (way) => `${describe(way).whole} ${way.kind}`);
  const byMention = new Map<string, Way[]>();
  for (const way of ways)
    for (const { network } of networksOf(indexesOf([{ server, terms: way.terms }])))
      append(byMention, networkKey(network), way);
  const alike = [...groupBy(ways, (way) => `${describe(way).shape} ${way.kind}`).values()];
  return ({ networks }) => {
    const mentioning = new Set(networks.flatMap((network) => byMention.get(networkKey(network)) ?? []));
    const others = alike.flatMap((group) => group.find((way) => !mentioning.has(way)) ?? []);
    return [...mentioning, ...others].map(({ action }) => action);
  };
}

function findPostPaths(server: Server): ReturnType<typeof pathsByTerms> {
  return pathsByTerms(server, "POST");
}

/** The other ways to an action, in groups that are alike but for their first Location. */
function detourGroups(server: Server, action: Action): Way[][] {
  const paths = action.operation === undefined ? [] : derive(server, findPostPaths);
  const posted = paths.map(({ path, terms }) => ({ action: { ...action, path }, terms }));
  // The only form that prints sends a test page.
  const forms = hasWebInterface(server) && action.operation !== codeOf("Print-Job") ? formsSending(action) : [];
  const pages = forms.map((form) =>
    pagesFor([server], form).map((page) => ({
      action: { ...action, path: form.path ?? page, form: page },
      terms: server.locations.forRequest(page, form.pageMethod),
    })),
  );
  return [posted, ...pages];
}

/** Every way to have an action carried out: as it is, posted to any path, or sent by a web form. */
export function allWaysTo(server: Server, action: Action): Action[] {
  const own = server.locations.forRequest(action.path, action.method);
  const others = detourGroups(server, action).flatMap((ways) =>
    ways.filter((way) => way.action.form || way.terms !== own),
  );
  return [action, ...others.map((way) => way.action)];
}

/** Returns a function that gives the other ways to an action that are worth trying for someone. */
export function detoursTo(server: Server, action: Action): (who: Audience) => Action[] {
  const choosers = detourGroups(server, action).map((ways) => waysIn(server, ways));
  return (who) => choosers.flatMap((choose) => choose(who));
}

function knownQueueWays(server: Server, queues: readonly Queue[]): Way[] {
  const { model } = server;
  const required = model.sections.flatMap(({ terms }) => terms?.names.map(({ name }) => bareName(name)) ?? []);
  const matters = new Set(["root", ...required]);
  // Of a user or group that only queues name, it counts only that there is one.
  const blurred = (name: string): string => (matters.has(bareName(name)) ? name : name.replace(/[^@]+/g, "*"));
  return queues.map((queue) => {
    const path = pathOfQueue(queue);
    const { accepting, needsKerberos, deniesUsers } = queue;
    const users = deniesUsers ? queue.users : queue.users.map(blurred);
    const facts = [
      isShared(queue, model),
      accepting,
      ownPolicyOf(queue, model)?.name,
      needsKerberos,
      deniesUsers,
      users,
    ];
    const action: Action = { method: "POST", path, queue: queue.name };
    return { action, terms: server.locations.forRequest(path, "POST"), kind: JSON.stringify(facts) };
  });
}

/** The paths of the queues that have a Location of their own. */
export function namedQueuePaths({ model }: Server): string[] {
  return [...model.locations.values()]
    .map((location) => escapePath(pathBytes(location)))
    .filter((path) => /^\/(?:printers|classes)\/[^/?]+$/.test(path));
}

/** The queues of printers.conf; without that, a plain queue and those that the file names. */
export function queueWays(server: Server, queues: readonly Queue[] | undefined): Way[] {
  if (queues?.length) return knownQueueWays(server, queues);
  return [plainQueuePath(server), ...namedQueuePaths(server)].map((path) => ({
    action: { method: "POST", path },
    terms: server.locations.forRequest(path, "POST"),
  }));
}
