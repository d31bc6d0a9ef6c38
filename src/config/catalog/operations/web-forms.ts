import { groupBy } from "../../../util/collections.js";
import { CONFIG_PATH, codeOf, type HttpMethod } from "./operations.js";
import { ADMINISTRATOR_OPERATIONS } from "./stock-limits.js";

/** A request that a CGI program of the web interface sends to cupsd, from the server itself, when a form is used. */
export interface WebForm {
  /** Every path that starts with this runs the program. */
  page: string;
  /** The method by which the browser calls the page. */
  pageMethod: "GET" | "POST";
  /** The method of the program's own request. */
  method: HttpMethod;
  operation?: number;
  /** The path of the program's own request. The default is the path of the page. */
  path?: string;
  /** The user name that the program claims for a visitor who has not signed in. Without this it sends no name. */
  guest?: string;
  /** The program reads the file from the disk, and sends no request. */
  readsDisk?: boolean;
}

/** One form for each of the operations, which are separated by spaces. */
function formsForOperations(operations: string, form: Omit<WebForm, "method" | "operation">): WebForm[] {
  return operations.split(" ").map((name) => ({ ...form, method: "POST", operation: codeOf(name) }));
}

/** The forms of admin.cgi, printers.cgi, classes.cgi and jobs.cgi. The one for Print-Job prints the test page. */
export const WEB_FORMS: readonly WebForm[] = [
  { page: "/admin", pageMethod: "POST", method: "PUT", path: CONFIG_PATH },
  { page: "/admin", pageMethod: "POST", method: "GET", path: CONFIG_PATH, readsDisk: true },
  ...formsForOperations(ADMINISTRATOR_OPERATIONS, { page: "/admin", pageMethod: "POST", path: "/admin/" }),
  ...["/printers/", "/classes/"].flatMap((page) => [
    ...formsForOperations("Pause-Printer Resume-Printer CUPS-Accept-Jobs CUPS-Reject-Jobs Cancel-Jobs Print-Job", {
      page,
      pageMethod: "POST",
    }),
    ...formsForOperations("Get-Jobs", { page, pageMethod: "GET", path: "/" }),
  ]),
  ...formsForOperations("Cancel-Job Hold-Job Release-Job Restart-Job CUPS-Move-Job", {
    page: "/jobs",
    pageMethod: "POST",
    path: "/jobs",
    guest: "guest",
  }),
  ...formsForOperations("Get-Jobs", { page: "/jobs", pageMethod: "GET", path: "/" }),
];

const FORMS_BY_OPERATION = groupBy(WEB_FORMS, ({ operation }) => operation);

interface FormRequest {
  method: HttpMethod;
  path: string;
  operation?: number;
}

/** The forms that send a request. An operation does the same at any path, so the path counts only for a file. */
export function formsSending({ method, path, operation }: FormRequest): WebForm[] {
  const forms = FORMS_BY_OPERATION.get(operation) ?? [];
  return forms.filter((form) => form.method === method && (operation !== undefined || form.path === path));
}

/** The form on a page that sends a request, if there is one. */
export function formFor(page: string, request: FormRequest): WebForm | undefined {
  return formsSending(request).find((form) => page.startsWith(form.page));
}

/** True if a CGI program serves the path. cupsd itself serves /admin/conf/, /admin/log/, PPD files and icons. */
export function isWebPage(path: string): boolean {
  return /^\/(?:admin(?!\/(?:conf|log)\/)|classes|help|jobs|printers)(?!.*\.(?:ppd|png)$)/.test(path);
}
