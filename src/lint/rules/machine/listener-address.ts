import { type Installation, tableOf } from "../../../machine/root.js";
import { whereIs } from "../../../model/statements.js";
import { clip, fold, quote } from "../../../text/words.js";
import { formatAddress, isLoopback, parseAddress } from "../../../values/address.js";
import type { Context } from "../../context.js";
import { machineRule } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

export const listenerAddress: Rule = machineRule(
  {
    name: "listener-address",
    severity: "warning",
    summary: "A listener is not on the address that it seems to be.",
    details:
      "Debian and Ubuntu give the machine's own name the address 127.0.1.1 in /etc/hosts, so `Listen NAME` serves nobody else. An address that no interface has cannot be opened.",
    example: { text: "Listen print:631\nListen localhost:631", machine: { "/etc/hosts": "127.0.1.1 print" } },
  },
  (context: Context, installation: Installation, report: Report): void => {
    const hosts = tableOf(installation, "/etc/hosts", /\s+/) ?? [];
    for (const { scope, family, host, port, entry } of context.model.listeners) {
      if (scope !== "network") continue;
      const at = whereIs(entry.statement);
      const listed = hosts
        .filter(([, ...names]) => names.some((name) => fold(name) === host))
        .flatMap(([text = ""]) => parseAddress(text) ?? []);
      const addresses = family === null ? listed.map(formatAddress) : [host];
      if (addresses.length === 0) installation.skip(`which address ${quote(host)} has, since it is not in /etc/hosts.`);
      else if (family === null && listed.every(isLoopback))
        report({
          at,
          message: `/etc/hosts makes ${clip(host)} the loopback address ${addresses[0]}, so no other machine can connect. Write the network address, or Port ${port}.`,
        });
      else if (!installation.addresses) installation.skip("whether an interface has each address that Listen names.");
      else if (!addresses.some((address) => installation.addresses?.includes(address))) {
        const effect = context.release.traits.bindsAbsentAddresses
          ? "nobody reaches this listener"
          : "cupsd cannot open this listener";
        report({
          at,
          message: `No interface has ${addresses[0]} now, so ${effect}. Port ${port} does not hang on an address.`,
        });
      }
    }
  },
);
