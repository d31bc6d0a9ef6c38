import { type Accounts, readAccounts } from "../machine/accounts.js";
import type { Installation } from "../machine/root.js";
import { type Document, openDocument, type Where, within } from "../model/document.js";
import { entriesFor } from "../model/effective.js";
import { type Queue, type QueueFiles, readQueues } from "../model/queues.js";
import { contentOf } from "../syntax/tree.js";
import { derive } from "../text/collections.js";
import { decode } from "../text/source.js";
import type { Context } from "./context.js";
import type { Report, Rule } from "./rule.js";

// What the rules that look at the machine share.

export function machineRule(
  rule: Omit<Rule, "group" | "check">,
  check: (context: Context, installation: Installation, report: Report) => void,
): Rule {
  return {
    ...rule,
    group: "machine",
    check: (context, report) => context.installation && check(context, context.installation, report),
  };
}

/** A path of a config, which is relative to ServerRoot. */
export function absolutePath(path: string, { model }: Context, { serverRoot }: Installation): string {
  return path.startsWith("/") ? path : `${entriesFor(model, "ServerRoot").at(-1)?.value.value ?? serverRoot}/${path}`;
}

/** cupsd writes these files with its first queue, so a missing one holds none. */
export function queueFilesOf(installation: Installation): QueueFiles {
  const [printers, classes] = ["printers.conf", "classes.conf"].map((name) => {
    const path = `${installation.serverRoot}/${name}`;
    return installation.presence(path) === "missing" ? "" : installation.read(path);
  });
  return printers === undefined || classes === undefined ? {} : { printers, classes };
}

function findQueues({ installation, release }: Context): Queue[] | undefined {
  const queues = installation && readQueues(queueFilesOf(installation), release);
  return queues && [...queues.values()];
}

export function queuesOf(context: Context): Queue[] | undefined {
  return derive(context, findQueues);
}

function findAccounts({ installation }: Context): Accounts | undefined {
  const accounts = installation && readAccounts(installation);
  if (!accounts) installation?.skip("users and groups, since /etc/passwd and /etc/group do not tell.");
  return accounts;
}

export function accountsOf(context: Context): Accounts | undefined {
  return derive(context, findAccounts);
}

/** Another of CUPS's files, for a finding to point into. */
export function documentAt(path: string, installation: Installation): Document | undefined {
  const bytes = installation.read(path);
  return bytes && openDocument(decode(bytes), false, installation.show(path));
}

export function whereIsLine(document: Document, line: number): Where {
  const node = document.lines[line - 1];
  return within(document, node ? contentOf(node) : { start: 0, end: 0 });
}
