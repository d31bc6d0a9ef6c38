import { effectiveValue } from "../../config/model/settings/effective.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import type { Installation } from "../machine/installation.js";
import { pathName, textAt } from "../machine/root.js";
import { lastIn } from "../machine/units.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereIsSetting } from "./machine-rule.js";

/** cupsd's hard limit on open files, to which it raises its own, and where that limit comes from. */
function limitOf({ root, launch: { running, service } }: Installation): { most: number; source: string } | undefined {
  const [, actual] =
    /^Max open files +\S+ +(\d+)/m.exec((running && textAt(root, `/proc/${running.pid}/limits`)) ?? "") ?? [];
  const set = lastIn(service, "LimitNOFILE");
  const source = set ? `LimitNOFILE in ${pathName(root, set.path)}` : "the limit on open files";
  const most = Number(actual ?? set?.value.split(":").at(-1));
  return most > 0 ? { most, source } : undefined;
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
    if (!limit || wanted <= limit.most / 3) return;
    const message = `cupsd cuts MaxClients ${wanted} to ${Math.floor(limit.most / 3)}, a third of ${limit.source}. Raise that to ${3 * wanted}.`;
    report({ at: whereIsSetting(context, "MaxClients"), message });
  },
});
