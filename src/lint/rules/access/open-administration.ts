import type { Server } from "../../../access/decide/server/server.js";
import { type AuthLevel, authLevelOf, provesUser } from "../../../access/matrix/classes/identity-classes.js";
import { GUARDS } from "../../../config/catalog/operations/guards.js";
import type { AccessRules } from "../../../config/model/model.js";
import { scopeOfBlock } from "../../../edit/scope.js";
import { memoize } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import {
  describeExposure,
  type Exposure,
  type ExposureFilter,
  findExposures,
  findingOf,
  listsDevicesOnly,
  openLimitsKey,
  operationsIn,
} from "./exposure-findings.js";
import { lineThatTrusts } from "./unauthenticated-name.js";

const BUILT_IN = "The built-in policy of this release leaves printer administration open.";

const MANAGING = ["add-printer", "pause-queue"] as const;

function describeDoing(hole: Exposure): string {
  if (hole.task === "change-config") return "replace cupsd.conf";
  if (listsDevicesOnly(hole)) return "list the server's devices";
  return operationsIn(hole).some((code) => GUARDS.get(code)?.tasks[0] === "add-printer")
    ? "manage printers"
    : "pause queues";
}

function holesFrom(server: Server, need: AuthLevel, search?: ExposureFilter): Exposure[] {
  return [...findExposures(server, ["change-config"], need, search), ...findExposures(server, MANAGING, need, search)];
}

const holesOnNetwork = (server: Server): Exposure[] => holesFrom(server, "password");

/** Only what was meant for administration counts on this machine, where a file with no such block is common. */
function isMeantForAdministration(hole: Exposure): boolean {
  const { policy, rules } = hole;
  if (policy) return !policy.builtIn && rules !== undefined && !listsDevicesOnly(hole);
  return rules !== undefined && (scopeOfBlock(rules.section).location ?? "").startsWith("/admin");
}

/** Whether a network client with no password can replace the configuration or manage printers. */
export function isAdministrationOpen(server: Server): boolean {
  return memoize(server, holesOnNetwork).some(
    (hole) => authLevelOf(hole.worst.pass.who) === "nothing" && !listsDevicesOnly(hole),
  );
}

function findingsOf(context: LintContext, hole: Exposure): Finding[] {
  const { policy, rules, worst } = hole;
  const leaks = policy?.builtIn && !listsDevicesOnly(hole) && !provesUser(worst.pass.who);
  const problem = describeExposure(hole, describeDoing(hole)) + (leaks ? ` ${BUILT_IN}` : "");
  // A name that is believed is the finding of unauthenticated-name, on one of these lines.
  const trusting = authLevelOf(worst.pass.who) === "name" ? lineThatTrusts(context.model, rules) : undefined;
  return findingOf(context, hole, problem).map((finding) => ({
    ...finding,
    severity: worst.clients.client.local ? "info" : "warning",
    supersededBy: (other) =>
      (trusting !== undefined && other.rule.opensAdministration === true && other.line === trusting.node.line) ||
      finding.supersededBy?.(other) === true,
  }));
}

export const openAdministration: Rule = {
  name: "open-administration",
  severity: "warning",
  group: "access",
  opensServer: true,
  opensAdministration: true,
  groupKey: openLimitsKey,
  summary: "The configuration can be replaced, or printers managed, without a password or with that of any account.",
  details:
    "Either is enough to run programs on the server. `<Location /admin>` does not protect printer operations, since they can be posted to any path; only the Policy does, and from 2.4.3 on the built-in one does not. Allow lines alone protect nothing from a client that reaches the web interface, whose forms call cupsd from the server itself. Where only this machine is allowed, this is info.",
  example: { text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: LintContext, report: Report): void {
    const { server } = context;
    const ofNetwork = memoize(server, holesOnNetwork);
    const isWanted = (rules: AccessRules | undefined): boolean => !ofNetwork.some((hole) => hole.rules === rules);
    const ofMachine = holesFrom(server, "name", { local: true, isWanted }).filter(isMeantForAdministration);
    for (const hole of [...ofNetwork, ...ofMachine]) findingsOf(context, hole).forEach(report);
  },
};
