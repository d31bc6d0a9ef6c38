import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { commandForMessage } from "../../util/escape.js";
import { BACKUP_ENDINGS } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { describeLoss, directivesOf, lostContentOfConfig, restoreCommand } from "../machine/lost-content.js";
import { pathToUse, type Root, textAt } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

/** If cupsd.conf is the default file, the backup that has other settings. */
function backupBeforeReset(root: Root, config: string, text: string): string | undefined {
  const settingsAt = (path: string): string => directivesOf(textAt(root, path)).join("\n");
  const own = directivesOf(text).join("\n");
  const defaults = ["/usr/share/cups/cupsd.conf.default", `${config}.default`].map(settingsAt);
  if (own === "" || !defaults.includes(own)) return undefined;
  return BACKUP_ENDINGS.map((ending) => config + ending).find((path) => !["", own].includes(settingsAt(path)));
}

export const replacedConfig: Rule = machineRule({
  name: "replaced-config",
  severity: "info",
  summary: "A config is empty, cut short or the default file again, and a backup has its settings.",
  details:
    "A save on a full disk empties the file or cuts it short. That is an error, and takes the place of the findings that restoring the backup removes. The web interface's Use Default Configuration File puts the default file back, and so can an upgrade.",
  example: {
    text: "Listen localhost:631",
    machine: { "/usr/share/cups/cupsd.conf.default": "Listen localhost:631", "/etc/cups/cupsd.conf.O": "Port 631" },
  },
  check(context: MachineContext, { root, launch }: Installation, report: Report): void {
    const at = startOfFile(context);
    const isMain = context.model.kind === "cupsd.conf";
    const lost = lostContentOfConfig(root, isMain ? launch.config : launch.cupsFiles);
    if (lost) {
      const message = `${describeLoss(lost)} Restore it, and restart cupsd: ${restoreCommand(root, lost)}`;
      report({ at, message, severity: "error", fatal: !context.accepted });
      return;
    }
    const old = isMain ? backupBeforeReset(root, launch.config, context.document.text) : undefined;
    if (!old) return;
    const paths = [old, launch.config].map((path) => pathToUse(root, path));
    const message = `This is the default file, and the one before it had other settings. To have them back: ${commandForMessage("cp", ...paths)}`;
    report({ at, message });
  },
});
