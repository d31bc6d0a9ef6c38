import { probeOf } from "../../../access/matrix/core/cells.js";
import { cleartextPasswordCells } from "../../../access/matrix/core/cleartext-passwords.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { replacementChange, withExampleRequest } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const cleartextPassword: Rule = {
  name: "cleartext-password",
  severity: "warning",
  group: "access",
  opensServer: true,
  summary: "Network clients are asked for a password over an unencrypted connection.",
  details:
    "Basic passwords are those of system accounts, and are readable by anybody on the path. The default, `DefaultEncryption Required`, sends clients to TLS first and leaves printing without a password as it is.",
  example: {
    text: "Port 631\nDefaultEncryption Never\n<Location /admin>\n  AuthType Basic\n  Require user @SYSTEM\n  Order allow,deny\n  Allow @LOCAL\n</Location>",
  },
  check(context: LintContext, report: Report): void {
    const setting = entriesFor(context.model, "DefaultEncryption").at(-1);
    if (!setting || setting.value.value === "Required" || setting.issues.length > 0) return;
    if (!firstNetworkListener(context.model)) return;
    const [cell] = cleartextPasswordCells(context.server);
    if (!cell) return;
    const at = rangeOfStatement(setting.statement);
    report({
      at,
      suggestion: replacementChange(at, "DefaultEncryption Required"),
      ...withExampleRequest(
        probeOf(cell),
        "Passwords cross the network unencrypted.",
        "Write DefaultEncryption Required.",
      ),
    });
  },
};
