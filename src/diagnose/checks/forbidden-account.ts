import { effectiveValue, isFatalKind, systemGroupsOf } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import { describeEffectOnCupsd, describeRefusalToStart } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { truncate } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import type { MachineContext } from "./machine-context.js";
import { accountsOf, machineRule } from "./machine-rule.js";

export const forbiddenAccount: Rule = machineRule({
  name: "forbidden-account",
  severity: "error",
  summary: "User has the id of root, or Group that of a SystemGroup.",
  details: "cupsd compares accounts by id, so another name or a number for the same one is refused too.",
  example: {
    text: "SystemGroup root\nGroup 0",
    kind: "cups-files.conf",
    machine: { "/etc/passwd": "root:x:0:0::/:\nlp:x:7:7::/:", "/etc/group": "root:x:0:\nlp:x:7:" },
  },
  check(context: MachineContext, _: Installation, report: Report): void {
    const { model, release } = context;
    const [user, group, system] = ["User", "Group", "SystemGroup"].map((name) => model.settings.get(name)?.at(-1));
    const accounts = (user ?? group ?? system) && accountsOf(context);
    if (!accounts) return;
    const stops = isFatalKind(model, "config");
    if (user && user.value.value !== "root" && accounts.users.get(String(user.value.value))?.id === "0") {
      const message = `This account has the id 0, and cupsd runs no filter as root. ${describeEffectOnCupsd(context, stops)} Write User lp.`;
      report({ at: rangeOfStatement(user.statement), fatal: stops, message });
    }

    // The file rule system-group already reports groups with equal names.
    const name = String(effectiveValue(model, "Group") ?? "lp");
    const id = /^\d+$/.test(name) ? name : accounts.groups.get(name);
    const clash = systemGroupsOf(model)?.find((one) => id !== undefined && accounts.groups.get(one) === id);
    const line = group ?? system;
    if (!clash || !line || context.cupsdErrorsOf("system-group").length > 0) return;
    const fatal = (stops || isFatalKind(model, "permissions")) && release.traits.groupInSystemGroupIsFatal;
    const message = `Group ${truncate(name)} has the id of the SystemGroup ${truncate(clash)}, which would make every filter an administrator.${fatal ? ` ${describeRefusalToStart(context)}` : ""} Give Group one of its own, such as lp.`;
    report({ at: rangeOfStatement(line.statement), fatal, message });
  },
});
