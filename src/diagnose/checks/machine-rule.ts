// The helpers that doctor's checks share.

import type { FileKind } from "../../config/catalog/facts.js";
import { type Document, type DocumentRange, rangeOfLine } from "../../config/model/document.js";
import type { Queue, QueueLine, Queues } from "../../config/model/queues.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import type { LintContext } from "../../lint/engine/context.js";
import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { getOrInsert, memoize } from "../../util/collections.js";
import { type Accounts, readAccounts } from "../machine/accounts.js";
import { documentAt } from "../machine/document-at.js";
import { queueFilePath, serverRootOf } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { MachineContext, readQueues } from "./machine-context.js";

interface MachineRule extends Omit<Rule, "group" | "check"> {
  /** The only file to run the check on. Without it, the check runs on cupsd.conf and again on cups-files.conf. */
  file?: FileKind;
  check(context: MachineContext, installation: Installation, report: Report): void;
}

/** Makes a lint rule of one of doctor's checks. */
export function machineRule(rule: MachineRule): Rule {
  const check = (context: LintContext, report: Report): void => {
    const isForThisFile = rule.file === undefined || rule.file === context.model.kind;
    if (context instanceof MachineContext && isForThisFile) rule.check(context, context.machine, report);
  };
  return { ...rule, group: "machine", check };
}

function findQueues({ machine, model }: MachineContext): Queues | undefined {
  return readQueues(machine, model);
}

export function queueTableOf(context: MachineContext): Queues | undefined {
  return memoize(context, findQueues);
}

export function queuesOf(context: MachineContext): Queue[] | undefined {
  const queues = queueTableOf(context);
  return queues && [...queues.values()];
}

function findAccounts({ machine }: MachineContext): Accounts | undefined {
  const accounts = readAccounts(machine.root);
  if (!accounts) machine.skip("users and groups, since /etc/passwd and /etc/group do not list them.");
  return accounts;
}

export function accountsOf(context: MachineContext): Accounts | undefined {
  return memoize(context, findAccounts);
}

/** The machine's files that findings point into, by path. Null marks a file that cannot be read. */
function createDocumentCache(): Map<string, Document | null> {
  return new Map();
}

/** The position of a line in any file of the machine. If that cannot be read, the start of the file being linted. */
export function whereOnMachine(context: MachineContext, path: string, line: number): DocumentRange {
  const cache = memoize(context, createDocumentCache);
  const document = getOrInsert(cache, path, () => documentAt(context.machine.root, path) ?? null);
  return document ? rangeOfLine(document, line) : startOfFile(context);
}

export function whereIsQueueLine(
  context: MachineContext,
  { root, launch }: Installation,
  { file, line }: QueueLine,
): DocumentRange {
  return whereOnMachine(context, queueFilePath(root, serverRootOf(context.model, launch), file), line);
}

/** The position of a setting's line, in cupsd.conf or cups-files.conf. For a default, the start of the file. */
export function whereIsSetting(context: MachineContext, name: string): DocumentRange {
  const statement = entriesFor(context.model, name).at(-1)?.statement;
  if (!statement) return startOfFile(context);
  if (context.model.documents.includes(statement.document)) return rangeOfStatement(statement);
  return whereOnMachine(context, context.machine.launch.cupsFiles, statement.node.line);
}
