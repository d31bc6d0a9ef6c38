import type { Report, Rule } from "../../lint/engine/rule.js";
import { uniqueBy } from "../../util/collections.js";
import { quote } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import { pamFaults } from "../machine/pam.js";
import { exists } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereOnMachine } from "./machine-rule.js";

export const brokenPam: Rule = machineRule({
  name: "broken-pam",
  severity: "warning",
  file: "cupsd.conf",
  summary: "CUPS's PAM file names a file or a module that is not there.",
  details: "PAM then refuses every password. Local commands still work, since the socket identifies their user.",
  example: { text: "Listen localhost:631", machine: { "/etc/pam.d/cups": "auth include password-auth" } },
  check(context: MachineContext, { root }: Installation, report: Report): void {
    const usual = ["common-auth", "password-auth", "system-auth"].find((name) => exists(root, `/etc/pam.d/${name}`));
    for (const { path, line, missing } of uniqueBy(pamFaults(root), (fault) => fault.missing)) {
      const advice = missing.endsWith(".so")
        ? "Install it, or remove the line."
        : `Include ${usual ?? "a file of this system"} in its place.`;
      const message = `PAM finds no ${quote(missing)} on this system, so cupsd refuses every password. ${advice}`;
      report({ at: whereOnMachine(context, path, line), message });
    }
  },
});
