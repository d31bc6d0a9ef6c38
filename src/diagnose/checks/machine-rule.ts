import type { FileKind } from "../../config/catalog/directives/facts.js";
import { type Document, type Where, whereIsLine } from "../../config/model/document.js";
import { type Queue, type QueueLine, type Queues, queuesIn } from "../../config/model/queues.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import { whereIs } from "../../config/model/statements.js";
import type { LintContext } from "../../lint/engine/context.js";
import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { getOrInsert, memoize } from "../../util/collections.js";
import { type Accounts, readAccounts } from "../machine/accounts.js";
import { documentAt } from "../machine/document-at.js";
import { queueFilePath, queueFilesIn, serverRootOf } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";

// What the rules that look at the machine share.

interface MachineRule extends Omit<Rule, "group" | "check"> {
  /** The one file that the rule runs on, where it does not go by that file's own lines. */
  file?: FileKind;
  check(context: LintContext, installation: Installation, report: Report): void;
}

export function machineRule(rule: MachineRule): Rule {
  const check = (context: LintContext, report: Report): void => {
    const { installation, model } = context;
    if (installation && (rule.file ?? model.kind) === model.kind) rule.check(context, installation, report);
  };
  return { ...rule, group: "machine", check };
}

function findQueues({ installation, release, model }: LintContext): Queues | undefined {
  return installation && queuesIn(queueFilesIn(installation.root, serverRootOf(model, installation.launch)), release);
}

export function queueTableOf(context: LintContext): Queues | undefined {
  return memoize(context, findQueues);
}

export function queuesOf(context: LintContext): Queue[] | undefined {
  const queues = queueTableOf(context);
  return queues && [...queues.values()];
}

function findAccounts({ installation }: LintContext): Accounts | undefined {
  const accounts = installation && readAccounts(installation.root);
  if (!accounts) installation?.skip("users and groups, since /etc/passwd and /etc/group do not list them.");
  return accounts;
}

export function accountsOf(context: LintContext): Accounts | undefined {
  return memoize(context, findAccounts);
}

const openedFiles = (): Map<string, Document | null> => new Map();

/** A line of another of the machine's files. */
export function whereOnMachine(context: LintContext, path: string, line: number): Where {
  const { installation } = context;
  const open = (): Document | null => (installation && documentAt(installation.root, path)) ?? null;
  const document = getOrInsert(memoize(context, openedFiles), path, open);
  return document ? whereIsLine(document, line) : startOfFile(context);
}

export function whereIsQueueLine(
  context: LintContext,
  { root, launch }: Installation,
  { file, line }: QueueLine,
): Where {
  return whereOnMachine(context, queueFilePath(root, serverRootOf(context.model, launch), file), line);
}

/** The line of a setting, in whichever of the two files has it. */
export function whereIsSetting(context: LintContext, name: string): Where {
  const statement = entriesFor(context.model, name).at(-1)?.statement;
  if (!statement) return startOfFile(context);
  if (context.model.documents.includes(statement.document) || !context.installation) return whereIs(statement);
  return whereOnMachine(context, context.installation.launch.cupsFiles, statement.node.line);
}
