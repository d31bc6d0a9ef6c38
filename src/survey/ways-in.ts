import type { Action } from "../access/request.js";
import type { Server } from "../access/server.js";
import { hasWebInterface, pagesFor } from "../access/web-form.js";
import { codeOf } from "../catalog/operations.js";
import { formsSending, WEB_FORMS } from "../catalog/web-forms.js";
import type { Terms } from "../model/model.js";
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

/**
 * Returns a function that gives the ways worth trying for someone: those that name one of their networks, and of
 * the others one of each shape. Which networks and users those others name cannot make one easier than another.
 */
export function waysIn(server: Server, all: readonly Way[]): (who: Audience) => Action[] {
  const askedAgain = derive(server, namesAskedAgain);
  const matters = (name: string): boolean => askedAgain.has(bareName(name));
  const described = new Map<Terms | undefined, { whole: number; shape: number }>();
  const idOf = numbering<string>();
  const describe = ({ terms }: Way): { whole: number; shape: number } =>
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

/** Returns a function that gives someone's other ways to an action: an IPP request to any path, or a web form. */
export function detoursTo(server: Server, action: Action): (who: Audience) => Action[] {
  const paths = action.operation === undefined ? [] : pathsByTerms(server, "POST");
  const posted = paths.map(({ path, terms }) => ({ action: { ...action, path }, terms }));
  // The only form that prints sends a test page.
  const forms = hasWebInterface(server) && action.operation !== codeOf("Print-Job") ? formsSending(action) : [];
  const pages = forms.map((form) =>
    pagesFor([server], form).map((page) => ({
      action: { ...action, form: page },
      terms: server.locations.forRequest(page, form.pageMethod),
    })),
  );
  const choosers = [posted, ...pages].map((ways) => waysIn(server, ways));
  return (who) => choosers.flatMap((choose) => choose(who));
}
