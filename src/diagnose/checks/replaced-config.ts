import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { commandForMessage } from "../../util/escape.js";
import { BACKUP_ENDINGS } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { pathToUse, textAt } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

function directivesOf(text: string | undefined): string {
  return (text ?? "")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => /^[^#]/.test(line))
    .join("\n");
}

export const replacedConfig: Rule = machineRule({
  name: "replaced-config",
  severity: "info",
  file: "cupsd.conf",
  summary: "cupsd.conf is the default file again, and a backup has other settings.",
  details: "The web interface's Use Default Configuration File does that, and so can an upgrade.",
  example: {
    text: "Listen localhost:631",
    machine: { "/usr/share/cups/cupsd.conf.default": "Listen localhost:631", "/etc/cups/cupsd.conf.O": "Port 631" },
  },
  check(context: MachineContext, { root, launch: { config } }: Installation, report: Report): void {
    const own = directivesOf(context.document.text);
    const defaults = ["/usr/share/cups/cupsd.conf.default", `${config}.default`].map((path) =>
      directivesOf(textAt(root, path)),
    );
    const isOther = (path: string): boolean => !["", own].includes(directivesOf(textAt(root, path)));
    const old = defaults.includes(own) ? BACKUP_ENDINGS.map((ending) => config + ending).find(isOther) : undefined;
    if (old)
      report({
        at: startOfFile(context),
        message: `This is the default file, and the one before it had other settings. To see them: ${commandForMessage("cupsconf", "diff", pathToUse(root, config), pathToUse(root, old))}`,
      });
  },
});
