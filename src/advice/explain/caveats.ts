// The steps around a decision: what keeps a request from reaching cupsd, and what the decision alone does not say.

import { decide } from "../../access/decide/checks/decide.js";
import type { Verdict } from "../../access/decide/checks/verdict.js";
import { formActions } from "../../access/decide/checks/web-form.js";
import type { ParsedRequest } from "../../access/decide/request/request.js";
import { listenerFor, listenerOnOtherNetwork } from "../../access/decide/server/listeners.js";
import { policyFor, type Server } from "../../access/decide/server/server.js";
import { isWebPage } from "../../config/catalog/operations/web-forms.js";
import { isAccepted } from "../../config/model/model.js";
import { fatalBindFailure, isNetworkListener } from "../../config/model/settings/binding.js";
import { entriesFor, isFatalKind } from "../../config/model/settings/effective.js";
import {
  describePrivacy,
  PRIVATE_KINDS,
  PRIVATE_OPERATIONS,
  privacyEntries,
  privacyOf,
} from "../../config/model/settings/privacy.js";
import { lineText } from "../../config/model/statements.js";
import { truncate } from "../../util/escape.js";
import { type Step, stepAt, stepPlaceOf } from "../suggest/step.js";
import type { TraceStep } from "./explanation.js";

const MOST_LOST_LISTENERS = 3;

/** True if nothing in the file keeps cupsd from starting. */
export function doesStart({ model, binding }: Server): boolean {
  return isAccepted(model) && !fatalBindFailure(model, binding);
}

/** Says why cupsd would not start with this file. Empty if it would. */
function startSteps(server: Server): TraceStep[] {
  const { model, binding } = server;
  const fatal = model.cupsdErrors.find((complaint) => complaint.fatal);
  if (fatal)
    return [{ ...stepPlaceOf(server, fatal.statement), caveat: { kind: "does-not-start", release: model.release } }];
  const lost = fatalBindFailure(model, binding);
  if (lost)
    return [stepAt(server, lost.entry, "This listener cannot be opened, and with these FatalErrors cupsd then exits.")];
  const [first] = binding.open;
  const needsLocalListener = isFatalKind(model, "config") || isFatalKind(model, "listen");
  if (!first || !needsLocalListener || binding.open.some(({ scope }) => scope !== "network")) return [];
  const message = "No listener is open to this machine, so cupsd exits unless systemd gives it a socket.";
  return [stepAt(server, first.entry, message)];
}

/** The listeners that would have taken the connection, and that cupsd cannot open. */
function lostListenerSteps(server: Server, { client, port }: Omit<ParsedRequest, "action">): Step[] {
  const relevant = [...server.binding.failed].filter(
    ([socket]) =>
      socket.family === client.address?.family &&
      (port ?? socket.port) === socket.port &&
      (socket.scope === "everywhere" || client.local !== isNetworkListener(socket)),
  );
  return relevant.slice(0, MOST_LOST_LISTENERS).map(([socket, winner]) => {
    const cause = winner
      ? `${truncate(lineText(winner.entry))} comes first and holds port ${socket.port}`
      : "none of the interfaces has its address";
    return stepAt(server, socket.entry, `cupsd cannot open this listener: ${cause}.`);
  });
}

function unreachableSteps(server: Server, parsedRequest: Omit<ParsedRequest, "action">): TraceStep[] {
  const message = "cupsd does not listen for this connection. If it did, the steps below would apply.";
  const steps: TraceStep[] = [
    stepAt(server, server.model.listeners[0]?.entry, message),
    ...lostListenerSteps(server, parsedRequest),
  ];
  const loopback = server.binding.open.find(({ name, scope }) => name !== undefined && scope === "loopback");
  if (loopback)
    steps.push(stepAt(server, loopback.entry, `/etc/hosts makes this name the loopback address ${loopback.host}.`));
  const elsewhere =
    parsedRequest.to === undefined
      ? listenerOnOtherNetwork(server, parsedRequest.client, parsedRequest.port)
      : undefined;
  if (elsewhere)
    steps.push({
      ...stepPlaceOf(server, elsewhere.entry),
      caveat: { kind: "listener-on-other-network", address: elsewhere.host },
    });
  return steps;
}

/** Says why the client could not connect. Empty if it could. */
export function connectionSteps(server: Server, parsedRequest: Omit<ParsedRequest, "action">): TraceStep[] {
  const hasListener = listenerFor(server, parsedRequest.client, parsedRequest.tls, parsedRequest) !== undefined;
  return [...startSteps(server), ...(hasListener ? [] : unreachableSteps(server, parsedRequest))];
}

/** The steps that come before the access checks. */
export function caveatsBefore(server: Server, parsedRequest: ParsedRequest): TraceStep[] {
  const { operation, form, path } = parsedRequest.action;
  const steps = connectionSteps(server, parsedRequest);
  if (operation === undefined && form === undefined && isWebPage(path) && !server.hasWebInterface) {
    const setting = entriesFor(server.model, "WebInterface").at(-1);
    const message = 'WebInterface is off, so an allowed request gets only the page "Web Interface is Disabled".';
    steps.push(stepAt(server, setting, message));
  }
  return steps;
}

/** Warns that a form of the web interface lets the client do what this request was refused. */
function formSteps(server: Server, parsedRequest: ParsedRequest): TraceStep[] {
  if (parsedRequest.action.form !== undefined || !server.hasWebInterface) return [];
  const allowed = formActions(server, parsedRequest.action).find(
    (action) => decide(server, { ...parsedRequest, action }).decision === "allow",
  );
  if (!allowed?.form) return [];
  const setting = entriesFor(server.model, "WebInterface").at(-1);
  return [{ ...stepPlaceOf(server, setting), caveat: { kind: "allowed-by-web-form", form: allowed.form } }];
}

/** The steps that follow the access checks: another route past a refusal, or the values that an allowed answer hides. */
export function caveatsAfter(server: Server, parsedRequest: ParsedRequest, { decision }: Verdict): TraceStep[] {
  if (decision !== "allow") return formSteps(server, parsedRequest);
  const kind = PRIVATE_KINDS.find((one) => PRIVATE_OPERATIONS[one].includes(parsedRequest.action.operation ?? 0));
  if (!kind) return [];
  const policy = policyFor(server, parsedRequest.action);
  const line = privacyEntries(policy, `${kind}PrivateValues`).at(-1);
  return [stepAt(server, line, describePrivacy(privacyOf(policy, kind, server.traits), kind))];
}
