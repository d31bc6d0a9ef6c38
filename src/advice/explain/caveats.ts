import { decide } from "../../access/decide/checks/decide.js";
import type { Verdict } from "../../access/decide/checks/verdict.js";
import { formActions, hasWebInterface } from "../../access/decide/checks/web-form.js";
import type { Probe } from "../../access/decide/request/request.js";
import { listenerFor, roundaboutListener } from "../../access/decide/server/listeners.js";
import { policyFor, type Server } from "../../access/decide/server/server.js";
import { isWebPage } from "../../config/catalog/operations/web-forms.js";
import { verdictOf } from "../../config/catalog/releases/releases.js";
import { isAccepted } from "../../config/model/model.js";
import { facesNetwork, fatalLoss } from "../../config/model/settings/binding.js";
import { entriesFor, isFatalKind } from "../../config/model/settings/effective.js";
import {
  describePrivacy,
  PRIVATE_KINDS,
  PRIVATE_OPERATIONS,
  privacyEntries,
  privacyOf,
} from "../../config/model/settings/privacy.js";
import { lineText } from "../../config/model/statements.js";
import { truncate } from "../../util/words.js";
import { type Step, stepAt } from "../suggest/step.js";

/** Whether cupsd comes up with this file, given that nothing else is wrong. */
export function starts({ model, binding }: Server): boolean {
  return isAccepted(model) && !fatalLoss(model, binding);
}

/** Why cupsd would not come up with this file. */
function startSteps(server: Server): Step[] {
  const { model, binding } = server;
  const fatal = model.complaints.find((complaint) => complaint.fatal);
  if (fatal) {
    const refusal = `${verdictOf(model.release)} does not start with this file (see cupsconf lint).`;
    return [stepAt(server, fatal.statement, `${refusal} The answer below ignores the bad lines.`)];
  }
  const lost = fatalLoss(model, binding);
  if (lost)
    return [stepAt(server, lost.entry, "This listener cannot be opened, and with these FatalErrors cupsd then exits.")];
  const [first] = binding.open;
  const minds = isFatalKind(model, "config") || isFatalKind(model, "listen");
  if (!first || !minds || binding.open.some(({ scope }) => scope !== "network")) return [];
  const message = "No listener is open to this machine, so cupsd exits unless systemd gives it a socket.";
  return [stepAt(server, first.entry, message)];
}

function unreachableSteps(server: Server, { client, to, port }: Omit<Probe, "action">): Step[] {
  const concerned = [...server.binding.lost].filter(
    ([socket]) =>
      socket.family === client.address?.family &&
      (port ?? socket.port) === socket.port &&
      (socket.scope === "everywhere" || client.local !== facesNetwork(socket)),
  );
  const losses = concerned.slice(0, 3).map(([socket, holder]) => {
    const cause = holder
      ? `${truncate(lineText(holder.entry))} comes first and holds port ${socket.port}`
      : "none of the interfaces has its address";
    return stepAt(server, socket.entry, `cupsd cannot open this listener: ${cause}.`);
  });
  const loopback = server.binding.open.find(({ name, scope }) => name !== undefined && scope === "loopback");
  if (loopback)
    losses.push(stepAt(server, loopback.entry, `/etc/hosts makes this name the loopback address ${loopback.host}.`));
  const roundabout = to === undefined ? roundaboutListener(server, client, port) : undefined;
  const detour = `This address is on another network. A client with a route to it can connect: try --to ${roundabout?.host}.`;
  return [
    stepAt(
      server,
      server.model.listeners[0]?.entry,
      "cupsd does not listen for this connection. If it did, the steps below would apply.",
    ),
    ...losses,
    ...(roundabout ? [stepAt(server, roundabout.entry, detour)] : []),
  ];
}

/** Why the connection would not be made. */
export function connectionSteps(server: Server, probe: Omit<Probe, "action">): Step[] {
  const isTaken = listenerFor(server, probe.client, probe.tls, probe) !== undefined;
  return [...startSteps(server), ...(isTaken ? [] : unreachableSteps(server, probe))];
}

/** What to know before reading how a request is decided. */
export function caveatsBefore(server: Server, probe: Probe): Step[] {
  const { operation, form, path } = probe.action;
  const steps = connectionSteps(server, probe);
  if (operation === undefined && form === undefined && isWebPage(path) && !hasWebInterface(server)) {
    const setting = entriesFor(server.model, "WebInterface").at(-1);
    const message = 'WebInterface is off, so an allowed request gets only the page "Web Interface is Disabled".';
    steps.push(stepAt(server, setting, message));
  }
  return steps;
}

/** A refusal is no comfort if a form of the web interface does the same for this client. */
function formSteps(server: Server, probe: Probe): Step[] {
  if (probe.action.form !== undefined || !hasWebInterface(server)) return [];
  const open = formActions(server, probe.action).find(
    (action) => decide(server, { ...probe, action }).decision === "allow",
  );
  if (!open?.form) return [];
  const message = `The web interface does the same for this client, from the server's own side: see --form ${truncate(open.form)}.`;
  return [stepAt(server, entriesFor(server.model, "WebInterface").at(-1), message)];
}

/** What the decision alone does not say. */
export function caveatsAfter(server: Server, probe: Probe, { decision }: Verdict): Step[] {
  if (decision !== "allow") return formSteps(server, probe);
  const kind = PRIVATE_KINDS.find((one) => PRIVATE_OPERATIONS[one].includes(probe.action.operation ?? 0));
  if (!kind) return [];
  const policy = policyFor(server, probe.action);
  const line = privacyEntries(policy, `${kind}PrivateValues`).at(-1);
  return [stepAt(server, line, describePrivacy(privacyOf(policy, kind, server.traits), kind))];
}
