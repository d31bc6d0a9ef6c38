import { limitFor } from "../../access/decide/server/server.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { joinList } from "../../util/english.js";
import { truncate } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { directoryServicesOf } from "../machine/accounts.js";
import type { Installation } from "../machine/installation.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

/** The directory services that find an account under several spellings, and answer with their own spelling. */
const RESPELLING = /^(?:winbind|sss|ldap|lsass|vas\d*|centrifydc|himmelblau|authd|aad)$/;

export const ownerSpelling: Rule = machineRule({
  name: "owner-spelling",
  severity: "info",
  file: "cupsd.conf",
  summary: "@OWNER fails for an account that a directory service spells otherwise than the client.",
  details:
    "Since the fix of CVE-2026-27447, cupsd looks the user up and compares the account's own name with the job's owner, letter for letter. A job of Ann then does not belong to ann or to EXAMPLE\\ann. No directory is asked, so this is a note.",
  example: { text: "Port 631", machine: { "/etc/nsswitch.conf": "passwd: files winbind" } },
  check(context: MachineContext, { root }: Installation, report: Report): void {
    const services = directoryServicesOf(root).filter((name) => RESPELLING.test(name));
    if (services.length === 0 || context.release.traits.userNames === "any-case") return;
    const rules = limitFor(context.server, { method: "POST", path: "/", operation: codeOf("Send-Document") });
    const statement = rules?.names.find(({ name }) => asciiLower(name) === "@owner")?.entry.statement;
    if (!statement) return;
    report({
      at: context.model.documents.includes(statement.document) ? rangeOfStatement(statement) : startOfFile(context),
      message: `Accounts come from ${joinList(services.map(truncate))}. Where that spells a name otherwise than the client, in another case or with a domain, @OWNER fails and printing stops at Send-Document. Have the client send the name as getent passwd NAME spells it, with a User line in its client.conf.`,
    });
  },
});
