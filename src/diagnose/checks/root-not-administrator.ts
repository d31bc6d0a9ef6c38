import { listedNames } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { truncate } from "../../util/escape.js";
import { groupsOfUser } from "../machine/accounts.js";
import type { Installation } from "../machine/installation.js";
import type { MachineContext } from "./machine-context.js";
import { accountsOf, machineRule } from "./machine-rule.js";

export const rootNotAdministrator: Rule = machineRule({
  name: "root-not-administrator",
  severity: "warning",
  summary: "root is in no SystemGroup.",
  details:
    "From 2.4.0 root passes `Require user @SYSTEM` only as a member of such a group, so `sudo lpadmin` is forbidden. A list that is the build's own default is not reported.",
  example: {
    text: "SystemGroup lpadmin",
    kind: "cups-files.conf",
    machine: { "/etc/passwd": "root:x:0:0::/:\nlp:x:7:7::/:", "/etc/group": "root:x:0:\nlp:x:7:\nlpadmin:x:110:" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { model, release } = context;
    const last = model.settings.get("SystemGroup")?.at(-1);
    const groups = listedNames(model, "SystemGroup");
    if (!last || release.traits.rootPassesRequire || groups.join(" ") === last.definition.default) return;
    const accounts = accountsOf(context);
    const own = accounts && groupsOfUser(accounts, "root");
    if (!own || own.some((group) => groups.includes(group))) return;
    if (!accounts?.complete.group && groups.some((group) => !accounts?.groups.has(group))) {
      installation.skip("whether the directory service makes root a member of a SystemGroup.");
      return;
    }
    const message = `root is in none of these groups, so even sudo lpadmin is forbidden. Add ${truncate(own[0] ?? "root")} to the list.`;
    report({ at: rangeOfStatement(last.statement), message });
  },
});
