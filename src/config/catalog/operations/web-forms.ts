import { CONFIG_PATH, codeOf, type HttpMethod } from "./operations.js";
import { ADMINISTRATOR_OPERATIONS } from "./stock-limits.js";

/** Something that a program of the web interface asks of cupsd, from the server's own side. */
export interface WebForm {
  /** Every path that starts so runs the program. */
  page: string;
  /** How the browser calls the page. */
  pageMethod: "GET" | "POST";
  /** What the program sends. */
  method: HttpMethod;
  operation?: number;
  /** Where it sends it. To the page's own path unless given. */
  path?: string;
  /** The user name that it claims for a visitor who has not signed in. Without one it claims nobody's. */
  guest?: string;
  /** It reads the file from the disk, and asks cupsd nothing. */
  readsDisk?: boolean;
}

function sending(operations: string, form: Omit<WebForm, "method" | "operation">): WebForm[] {
  return operations.split(" ").map((name) => ({ ...form, method: "POST", operation: codeOf(name) }));
}

/** admin.cgi, printers.cgi, classes.cgi and jobs.cgi. Print-Job is the test page. */
export const WEB_FORMS: readonly WebForm[] = [
  { page: "/admin", pageMethod: "POST", method: "PUT", path: CONFIG_PATH },
  { page: "/admin", pageMethod: "POST", method: "GET", path: CONFIG_PATH, readsDisk: true },
  ...sending(ADMINISTRATOR_OPERATIONS, { page: "/admin", pageMethod: "POST", path: "/admin/" }),
  ...["/printers/", "/classes/"].flatMap((page) => [
    ...sending("Pause-Printer Resume-Printer CUPS-Accept-Jobs CUPS-Reject-Jobs Cancel-Jobs Print-Job", {
      page,
      pageMethod: "POST",
    }),
    ...sending("Get-Jobs", { page, pageMethod: "GET", path: "/" }),
  ]),
  ...sending("Cancel-Job Hold-Job Release-Job Restart-Job CUPS-Move-Job", {
    page: "/jobs",
    pageMethod: "POST",
    path: "/jobs",
    guest: "guest",
  }),
  ...sending("Get-Jobs", { page: "/jobs", pageMethod: "GET", path: "/" }),
];

interface Sent {
  method: HttpMethod;
  path: string;
  operation?: number;
}

export function formsSending({ method, path, operation }: Sent): WebForm[] {
  return WEB_FORMS.filter(
    (form) => form.operation === operation && form.method === method && (operation !== undefined || form.path === path),
  );
}

export function formFor(page: string, sent: Sent): WebForm | undefined {
  return formsSending(sent).find((form) => page.startsWith(form.page));
}

/** Whether a path is served by a program of the web interface. */
export function isWebPage(path: string): boolean {
  return /^\/(?:admin(?!\/(?:conf|log)\/)|classes|help|jobs|printers)(?!.*\.(?:ppd|png)$)/.test(path);
}
