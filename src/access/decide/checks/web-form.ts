import { formsSending, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";
import { type Action, type Client, THIS_MACHINE } from "../request/request.js";
import { onePathPerLocation, pathsOf } from "../server/location-index.js";
import type { Server } from "../server/server.js";

export function hasWebInterface({ model }: Server): boolean {
  return effectiveValue(model, "WebInterface") === true;
}

/** cupsdStartListening points the programs at the Unix socket if there is one, and else at loopback. */
export function programClient({ binding: { open } }: Server): Client | undefined {
  if (open.some(({ scope }) => scope === "socket")) return { address: null, local: true };
  return open.some(({ scope }) => scope !== "network") ? THIS_MACHINE : undefined;
}

/** One page for each set of terms that the form's program can be reached under, on any of the servers. */
export function pagesFor(servers: readonly Server[], paths: readonly string[], form: WebForm): string[] {
  // A queue's page has its name after the slash.
  const pages = paths.filter((path) => path.startsWith(form.page) && !(form.page.endsWith("/") && path === form.page));
  return onePathPerLocation(servers, pages, form.pageMethod);
}

/** The ways to have the web interface send a request. */
export function formActions(server: Server, action: Action): Action[] {
  return formsSending(action).flatMap((form) =>
    pagesFor([server], pathsOf(server.model), form).map((page) => ({ ...action, path: form.path ?? page, form: page })),
  );
}
