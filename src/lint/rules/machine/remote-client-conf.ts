import { hostWithoutPort } from "../../../access/host-header.js";
import type { Installation } from "../../../machine/root.js";
import { effectiveValue } from "../../../model/effective.js";
import { statementsOf, whereIs } from "../../../model/statements.js";
import { clip, fold } from "../../../text/words.js";
import { isLoopback, parseAddress } from "../../../values/address.js";
import type { Context } from "../../context.js";
import { documentAt, machineRule } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

export const remoteClientConf: Rule = machineRule(
  {
    name: "remote-client-conf",
    severity: "warning",
    summary: "client.conf sends the local commands to another server.",
    details:
      "lp, lpstat and lpadmin then never reach this cupsd, and say that the scheduler is not running when the other one is gone.",
    example: { text: "Listen localhost:631", machine: { "/etc/cups/client.conf": "ServerName old.example.com" } },
  },
  (context: Context, installation: Installation, report: Report): void => {
    if (context.model.kind !== "cupsd.conf") return;
    const ownNames = [
      "localhost",
      installation.hostName,
      effectiveValue(context.model, "ServerName"),
      ...(installation.addresses ?? []),
    ]
      .map(String)
      .map(fold);
    for (const path of [`${installation.serverRoot}/client.conf`, ...installation.ownClientFiles]) {
      const document = documentAt(path, installation);
      const last =
        document &&
        statementsOf(document, context.release, false).findLast(
          ({ keyword, value }) => fold(keyword) === "servername" && value,
        );
      const host = hostWithoutPort(last?.value?.replace(/(?<=.)\/version=.*/, "") ?? "");
      const address = parseAddress(host);
      if (!last || host.startsWith("/") || ownNames.includes(host) || (address && isLoopback(address))) continue;
      report({
        at: whereIs(last),
        message: `This sends lp, lpstat and lpadmin to ${clip(host)}, and not to the cupsd here. Remove the line to use this one.`,
      });
    }
  },
);
