import { effectiveValue } from "../../config/model/settings/effective.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import type { Installation } from "../machine/installation.js";
import { pathName, textAt } from "../machine/root.js";
import { lastIn } from "../machine/units.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereIsSetting } from "./machine-rule.js";

/** cupsd's hard limit on open files, to which it raises its own, and where that limit comes from. */
function limitOf({ root, launch }: Installation): { maxFiles: number; source: string } | undefined {
  const { running, service } = launch;
  const processLimits = running && textAt(root, `/proc/${running.pid}/limits`);
  const actual = /^Max open files +\S+ +(\d+)/m.exec(processLimits ?? "")?.[1];
  const assignment = lastIn(service, "LimitNOFILE");
  // LimitNOFILE is either one number or SOFT:HARD.
  const hardLimit = actual ?? assignment?.value.split(":").at(-1);
  if (hardLimit === undefined) return undefined;
  const maxFiles = Number(hardLimit);
  const source = assignment ? `LimitNOFILE in ${pathName(root, assignment.path)}` : "the limit on open files";
  return maxFiles > 0 ? { maxFiles, source } : undefined;
}

export const descriptorLimit: Rule = machineRule({
  name: "descriptor-limit",
  severity: "warning",
  file: "cupsd.conf",
  summary: "cupsd accepts fewer clients than MaxClients says.",
  details: "It cuts MaxClients to a third of its limit on open files, and logs that only at the level info.",
  example: {
    text: "MaxClients 2000",
    machine: { "/lib/systemd/system/cups.service": "[Service]\nLimitNOFILE=1024" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const wanted = Number(effectiveValue(context.model, "MaxClients"));
    const limit = limitOf(installation);
    if (!limit || wanted <= limit.maxFiles / 3) return;
    const message = `cupsd cuts MaxClients ${wanted} to ${Math.floor(limit.maxFiles / 3)}, a third of ${limit.source}. Raise that to ${3 * wanted}.`;
    report({ at: whereIsSetting(context, "MaxClients"), message });
  },
});
