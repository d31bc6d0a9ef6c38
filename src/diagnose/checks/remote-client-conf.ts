import { hostWithoutPort } from "../../access/decide/checks/host-header-check.js";
import type { ListenerSocket } from "../../config/model/model.js";
import { bindingOf } from "../../config/model/settings/binding.js";
import { effectiveValue } from "../../config/model/settings/effective.js";
import { rangeOfStatement, statementsOf } from "../../config/model/statements.js";
import { formatAddress, parseAddress } from "../../config/values/address.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { truncate } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { documentAt } from "../machine/document-at.js";
import type { Installation } from "../machine/installation.js";
import { hostsOf } from "../machine/launch.js";
import { addressesOfMachine } from "../machine/processes.js";
import { parentOf } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

/** Says why the local commands do not reach this cupsd, given the ServerName of client.conf. Undefined if they do. */
function problemWith({ model }: MachineContext, { root, hostName }: Installation, server: string): string | undefined {
  const { open } = bindingOf(model);
  const notRunning = "so lp and lpstat say that the scheduler is not running";
  const real = (path: string): string => path.replace(/^\/var\/run\//, "/run/");
  if (server.startsWith("/"))
    return open.length === 0 || open.some(({ host }) => real(host) === real(server))
      ? undefined
      : `cupsd does not open this socket, ${notRunning}.`;
  const host = hostWithoutPort(server);
  const port = Number(/:(\d+)$/.exec(server)?.[1] ?? 631);
  const literal = parseAddress(host);
  const listed = host === "localhost" ? ["127.0.0.1", "::1"] : hostsOf(root).get(host);
  const addresses = literal ? [formatAddress(literal)] : (listed ?? []);
  const ownAddresses = [...(addressesOfMachine(root) ?? []), ...open.map((socket) => socket.host)];
  const isOwnName = [hostName, effectiveValue(model, "ServerName")].some((name) => asciiLower(String(name)) === host);
  const isOwn =
    isOwnName || addresses.some((address) => /^127\.|^::1$/.test(address) || ownAddresses.includes(address));
  if (!isOwn) return `This sends lp, lpstat and lpadmin to ${truncate(host)}, and not to the cupsd here.`;
  const acceptsConnection = (socket: ListenerSocket): boolean =>
    socket.port === port &&
    (socket.scope === "everywhere" || addresses.length === 0 || addresses.includes(socket.host));
  const where = addresses[0] ? `${addresses[0]}, port ${port}` : `port ${port}`;
  return open.length === 0 || open.some(acceptsConnection)
    ? undefined
    : `cupsd does not listen on ${where}, ${notRunning}.`;
}

export const remoteClientConf: Rule = machineRule({
  name: "remote-client-conf",
  severity: "warning",
  summary: "client.conf sends the local commands to another server, or to where cupsd does not listen.",
  file: "cupsd.conf",
  details:
    "lp, lpstat and lpadmin then never reach this cupsd, and say that the scheduler is not running when the other one is gone.",
  example: { text: "Listen localhost:631", machine: { "/etc/cups/client.conf": "ServerName old.example.com" } },
  check(context: MachineContext, installation: Installation, report: Report): void {
    for (const path of [`${parentOf(installation.launch.config)}/client.conf`, ...installation.ownClientFiles]) {
      const document = documentAt(installation.root, path);
      const last =
        document &&
        statementsOf(document, context.release, false).findLast(
          ({ keyword, value }) => asciiLower(keyword) === "servername" && value,
        );
      const problem = last?.value && problemWith(context, installation, last.value.replace(/(?<=.)\/version=.*/, ""));
      if (last && problem)
        report({ at: rangeOfStatement(last), message: `${problem} Remove the line to use the cupsd here.` });
    }
  },
});
