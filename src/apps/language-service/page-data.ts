import type { AccessOptions } from "../../access/decide/server/load-server.js";
import { baseName } from "../../config/catalog/file-names.js";
import type { ReadOptions } from "../../config/model/load/read-options.js";
import type { Machine } from "../../config/model/model.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { decode, type Encoding, type Source } from "../../util/source.js";

/** What `cupsconf page` puts into the page. */
export interface PageData extends Machine, Pick<ReadOptions, "cups" | "kind" | "template"> {
  fileName: string;
  text: string;
  encoding: Encoding;
  cupsFiles?: string;
  printers?: string;
  classes?: string;
}

/** The element of the built page that receives the data. */
const DATA_SLOT = '<script type="application/json" id="data">null</script>';

const CUPS_FILES_LINES = /^\s*(?:FatalErrors|SystemGroup|RemoteRoot|User|Group)\s/i;
const QUEUE_LINES =
  /^\s*(?:<\/?(?:Default)?(?:Printer|Class)\b|(?:Shared|Accepting|AllowUser|DenyUser|OpPolicy|AuthInfoRequired)\s)/i;

/** Blanks all but the `wanted` lines of a file beside the config, since a page gets shared and the rest may be secret. */
function relevantLines(source: Source | undefined, wanted: RegExp): string | undefined {
  const lines = source === undefined ? undefined : decode(source).text.split(/\r\n?|\n/);
  return lines?.map((line) => (wanted.test(line) ? line.replace(/(?<!\\)#.*/, "") : "")).join("\n");
}

export function pageDataOf(source: Source, options: AccessOptions): PageData {
  const { text, encoding } = decode(source);
  const { cups, kind, template, interfaces, systemGroups, serverName } = options;
  return {
    fileName: baseName(options.fileName ?? "cupsd.conf"),
    text: text.replace(/(?<=DeviceURI[ \t=]+)\w+:[^\r\n]*/gi, "(left out)"),
    encoding,
    cups,
    kind,
    template,
    interfaces,
    systemGroups,
    serverName,
    cupsFiles: relevantLines(options.cupsFiles, CUPS_FILES_LINES),
    printers: relevantLines(options.printers, QUEUE_LINES),
    classes: relevantLines(options.classes, QUEUE_LINES),
  };
}

export function withPageData(page: string, data: PageData): string {
  // With no "<" left, nothing in a config can end the element.
  const json = inertJson(data).replaceAll("<", "\\u003c");
  return page.replace(DATA_SLOT, () => DATA_SLOT.replace("null", () => json));
}

/** The config that a page without data starts with. */
export const EXAMPLE: PageData = {
  fileName: "cupsd.conf",
  encoding: "utf-8",
  cups: "debian-12",
  systemGroups: ["lpadmin"],
  text: `# An example. Paste or drop your own cupsd.conf here.
Port 631
Listen /run/cups/cups.sock
Browsing Yes
WebInterface Yes
PreserveJobFiles 1month
BrowseAddress @LOCAL

<Location />
  Order allow,deny
  Allow @LOCAL
</Location>

<Location /admin>
  Order allow,deny
  Allow 192.0.2.0/28
</Location>
`,
};
