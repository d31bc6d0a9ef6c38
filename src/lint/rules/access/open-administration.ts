import type { Server } from "../../../access/decide/server/server.js";
import { type Need, needOf, provesUser } from "../../../access/matrix/classes/identity-classes.js";
import { GUARDS } from "../../../config/catalog/operations/guards.js";
import type { Terms } from "../../../config/model/model.js";
import { scopeOfBlock } from "../../../edit/scope.js";
import { derive } from "../../../util/collections.js";
import type { Context } from "../../engine/context.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import {
  describeHole,
  findingOf,
  gistOfLimits,
  type Hole,
  holesIn,
  listsDevicesOnly,
  operationsIn,
  type Search,
} from "./exposure-findings.js";
import { lineThatTrusts } from "./unauthenticated-name.js";

const BUILT_IN = "The built-in policy of this release leaves printer administration open.";

const MANAGING = ["add-printer", "pause-queue"] as const;

function describeDoing(hole: Hole): string {
  if (hole.task === "change-config") return "replace cupsd.conf";
  if (listsDevicesOnly(hole)) return "list the server's devices";
  return operationsIn(hole).some((code) => GUARDS.get(code)?.tasks[0] === "add-printer")
    ? "manage printers"
    : "pause queues";
}

function holesFrom(server: Server, need: Need, search?: Search): Hole[] {
  return [...holesIn(server, ["change-config"], need, search), ...holesIn(server, MANAGING, need, search)];
}

const holesOnNetwork = (server: Server): Hole[] => holesFrom(server, "password");

/** Only what was meant for administration counts on this machine, where a file with no such block is common. */
function isMeantForAdministration(hole: Hole): boolean {
  const { policy, terms } = hole;
  if (policy) return !policy.builtIn && terms !== undefined && !listsDevicesOnly(hole);
  return terms !== undefined && (scopeOfBlock(terms.section).location ?? "").startsWith("/admin");
}

/** Whether a network client with no password can replace the configuration or manage printers. */
export function isAdministrationOpen(server: Server): boolean {
  return derive(server, holesOnNetwork).some(
    (hole) => needOf(hole.worst.pass.who) === "nothing" && !listsDevicesOnly(hole),
  );
}

function findingsOf(context: Context, hole: Hole): Finding[] {
  const { policy, terms, worst } = hole;
  const leaks = policy?.builtIn && !listsDevicesOnly(hole) && !provesUser(worst.pass.who);
  const problem = describeHole(hole, describeDoing(hole)) + (leaks ? ` ${BUILT_IN}` : "");
  // A name that is believed is the finding of unauthenticated-name, on one of these lines.
  const trusting = needOf(worst.pass.who) === "name" ? lineThatTrusts(context.model, terms) : undefined;
  return findingOf(context, hole, problem).map((finding) => ({
    ...finding,
    severity: worst.clients.client.local ? "info" : "warning",
    yieldsTo: (other) =>
      (trusting !== undefined && other.rule.opensAdministration === true && other.line === trusting.node.line) ||
      finding.yieldsTo?.(other) === true,
  }));
}

export const openAdministration: Rule = {
  name: "open-administration",
  severity: "warning",
  group: "access",
  opensServer: true,
  opensAdministration: true,
  gistOf: gistOfLimits,
  summary: "The configuration can be replaced, or printers managed, without a password or with that of any account.",
  details:
    "Either is enough to run programs on the server. `<Location /admin>` does not protect printer operations, since they can be posted to any path; only the Policy does, and from 2.4.3 on the built-in one does not. Allow lines alone protect nothing from a client that reaches the web interface, whose forms call cupsd from the server itself. Where only this machine is allowed, this is info.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: Context, report: Report): void {
    const { server } = context;
    const ofNetwork = derive(server, holesOnNetwork);
    const isWanted = (terms: Terms | undefined): boolean => !ofNetwork.some((hole) => hole.terms === terms);
    const ofMachine = holesFrom(server, "name", { local: true, isWanted }).filter(isMeantForAdministration);
    for (const hole of [...ofNetwork, ...ofMachine]) findingsOf(context, hole).forEach(report);
  },
};
