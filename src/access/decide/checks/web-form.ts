import { formsSending, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import { type Client, LOOPBACK_CLIENT, type RequestAction } from "../request/request.js";
import { distinguishingPathsOf, onePathPerLocation } from "../server/location-index.js";
import type { Server } from "../server/server.js";

/**
 * The client that the CGI programs of the web interface appear as. cupsdStartListening points them at the Unix socket
 * if there is one, and else at loopback. Undefined if cupsd listens on neither.
 */
export function cgiClient({ binding: { open } }: Server): Client | undefined {
  if (open.some(({ scope }) => scope === "socket")) return { address: null, local: true };
  return open.some(({ scope }) => scope !== "network") ? LOOPBACK_CLIENT : undefined;
}

/** Those of `paths` that run a form's program, keeping one for each Location that they meet on the servers. */
export function formPagesFor(servers: readonly Server[], paths: readonly string[], form: WebForm): string[] {
  // "/printers/" alone is the list of queues. The forms are on the page of one queue.
  const isListOfQueues = (path: string): boolean => path === form.page && path.endsWith("/");
  const pages = paths.filter((path) => path.startsWith(form.page) && !isListOfQueues(path));
  return onePathPerLocation(servers, pages, form.pageMethod);
}

/** The same action as it is made through the web interface, once for each form and page that can send it. */
export function formActions(server: Server, action: RequestAction): RequestAction[] {
  return formsSending(action).flatMap((form) => {
    const pages = formPagesFor([server], distinguishingPathsOf(server.model), form);
    return pages.map((page) => ({ ...action, path: form.path ?? page, form: page }));
  });
}
