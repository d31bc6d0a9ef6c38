import { authTypeOf } from "../../access/decide/server/server.js";
import type { DocumentRange } from "../../config/model/document.js";
import { isParsedEntry, type ParsedEntry } from "../../config/model/model.js";
import { firstNetworkListener } from "../../config/model/settings/binding.js";
import { isFatalKind } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import { describeEffectOnCupsd } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { uniqueBy } from "../../util/collections.js";
import { commandForMessage, quote, truncate } from "../../util/escape.js";
import { closestMatch, didYouMean } from "../../util/typos.js";
import { asciiLower } from "../../util/words.js";
import type { Installation } from "../machine/installation.js";
import { lastIn } from "../machine/units.js";
import type { MachineContext } from "./machine-context.js";
import { accountsOf, machineRule, queuesOf, whereIsQueueLine, whereOnMachine } from "./machine-rule.js";

interface NamedAccount {
  name: string;
  database: "passwd" | "group";
}

function requiredAccounts({ value, section: { rules } }: ParsedEntry, { server }: MachineContext): NamedAccount[] {
  const type = rules && authTypeOf(server, rules);
  if (value.kind !== "require" || type === "Bearer") return [];
  return value.value.names.flatMap((name): NamedAccount[] => {
    if (/^@(?:owner$|system$|authkey\()/i.test(name)) return [];
    if (rules?.level === "group") return [{ name, database: "group" }];
    if (name.startsWith("@")) return [{ name: name.slice(1), database: "group" }];
    // A name that is only claimed, or proved by Kerberos, needs no account.
    return type === "Basic" ? [{ name, database: "passwd" }] : [];
  });
}

function accountsIn(entry: ParsedEntry, context: MachineContext): NamedAccount[] {
  const { definition, value } = entry;
  if (definition.name === "Require") return requiredAccounts(entry, context);
  if (definition.name === "SystemGroup" && value.kind === "list")
    return value.value.map((name) => ({ name, database: "group" }));
  const name = String(value.value);
  if (definition.kind !== "account" || /^\d/.test(name)) return [];
  return [{ name, database: definition.name === "User" ? "passwd" : "group" }];
}

/** A user or group that some file names. `effect` is missing where cupsd stops if there is no such account. */
interface AccountReference extends NamedAccount {
  at: DocumentRange;
  effect?: string;
  ignoresCase?: boolean;
}

function referencesInFile(context: MachineContext): AccountReference[] {
  return context.model.entries.filter(isParsedEntry).flatMap((entry) => {
    const inRequire = {
      effect: "The name allows nobody.",
      ignoresCase: context.release.traits.userNames === "any-case",
    };
    const more = entry.definition.name === "Require" ? inRequire : {};
    return accountsIn(entry, context).map((account) => ({
      ...account,
      at: rangeOfStatement(entry.statement),
      ...more,
    }));
  });
}

/**
 * The accounts in the queues' lists of users. A network client may claim any user's name, so a user needs an account
 * only on a machine with no network listener.
 */
function referencesInQueues(context: MachineContext, installation: Installation): AccountReference[] {
  return (queuesOf(context) ?? []).flatMap(({ name: queue, users, deniesUsers, setBy }) =>
    users.flatMap((word): AccountReference[] => {
      const isGroup = word.startsWith("@");
      if (!setBy.users || /^@?#/.test(word) || (!isGroup && firstNetworkListener(context.model))) return [];
      const effect = `On ${truncate(queue)}, the name ${deniesUsers ? "denies" : "allows"} nobody.`;
      const at = whereIsQueueLine(context, installation, setBy.users);
      return [{ name: word.replace(/^@/, ""), database: isGroup ? "group" : "passwd", at, effect, ignoresCase: true }];
    }),
  );
}

function referencesInUnits(context: MachineContext, { launch: { service, socket } }: Installation): AccountReference[] {
  const lines = [
    lastIn(service, "User"),
    lastIn(service, "Group"),
    lastIn(socket, "SocketUser"),
    lastIn(socket, "SocketGroup"),
  ];
  return lines.flatMap((line): AccountReference[] => {
    if (!line || /^\d|%/.test(line.value) || lastIn(service, "DynamicUser")) return [];
    const at = whereOnMachine(context, line.path, line.line);
    const database = line.key.endsWith("User") ? "passwd" : "group";
    return [{ name: line.value, database, at, effect: "systemd cannot start the unit." }];
  });
}

export const missingAccount: Rule = machineRule({
  name: "missing-account",
  severity: "error",
  summary: "A user or group that the files, a queue or a unit names does not exist.",
  details:
    "cupsd stops at one in cups-files.conf, and one in a Require allows nobody. Where a directory service may hold the account, this is a warning at most.",
  example: {
    text: "SystemGroup printadmins",
    kind: "cups-files.conf",
    machine: { "/etc/passwd": "root:x:0:0::/:\nlp:x:7:7::/:", "/etc/group": "root:x:0:\nlp:x:7:\nlpadmin:x:110:" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const elsewhere = context.model.kind === "cupsd.conf" ? [referencesInQueues, referencesInUnits] : [];
    const references = [...referencesInFile(context), ...elsewhere.flatMap((find) => find(context, installation))];
    const accounts = references.length > 0 ? accountsOf(context) : undefined;
    if (!accounts) return;
    const distinct = uniqueBy(references, ({ database, name }) => `${database} ${name}`);
    for (const { name, database, at, effect, ignoresCase } of distinct) {
      const known = [...(database === "group" ? accounts.groups : accounts.users).keys()];
      const matchesAnyCase = ignoresCase && database === "passwd";
      const matches = (other: string): boolean =>
        matchesAnyCase ? asciiLower(other) === asciiLower(name) : other === name;
      if (known.some(matches)) continue;
      const what = `${database === "group" ? "group" : "user"} ${quote(name)}`;
      if (accounts.complete[database]) {
        const fatal = !effect && isFatalKind(context.model, "config");
        const creating = commandForMessage(database === "group" ? "groupadd" : "useradd", "--system", name);
        const message = `This machine has no ${what}. ${effect ?? describeEffectOnCupsd(context, fatal)}${didYouMean(closestMatch(name, known.map(truncate)))} Name another, or create it: ${creating}`;
        report({ at, fatal, severity: effect ? "warning" : "error", message });
        continue;
      }
      installation.skip(
        `whether the directory service has the ${what}. Ask with ${commandForMessage("getent", database, name)}.`,
      );
      const message = `/etc/${database} has no ${what}. cupsd starts only while the directory service gives it. Start cupsd after that service, or create a local one.`;
      if (!effect) report({ at, severity: "info", message });
    }
  },
});
