import type { Server } from "../../../access/decide/server/server.js";
import { type AuthLevel, authLevelOf, provesUser } from "../../../access/matrix/classes/identity-classes.js";
import {
  type Exposure,
  type ExposureFilter,
  findExposures,
  operationsIn,
} from "../../../access/matrix/tasks/exposures.js";
import { ownTaskOf } from "../../../config/catalog/operations/guards.js";
import { TASKS, TASKS_BY_DANGER } from "../../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../../config/model/model.js";
import { scopeOfBlock } from "../../../edit/scope.js";
import { memoize } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import { describeExposure, findingOf, listsDevicesOnly, openLimitsKey } from "./exposure-findings.js";
import { lineThatTrusts } from "./unauthenticated-name.js";

const BUILT_IN = "The built-in policy of this release leaves printer administration open.";

const MANAGING = ["add-printer", "pause-queue"] as const;

/** Names the most dangerous of the tasks that the exposure's requests are meant for. */
function describeDoing(exposure: Exposure): string {
  if (listsDevicesOnly(exposure)) return "list the server's devices";
  const tasks = operationsIn(exposure).map(ownTaskOf);
  const worstTask = TASKS_BY_DANGER.find((task) => tasks.includes(task)) ?? exposure.task;
  return TASKS[worstTask].exposedPhrase;
}

function exposuresBelow(server: Server, need: AuthLevel, search?: ExposureFilter): Exposure[] {
  return [...findExposures(server, ["change-config"], need, search), ...findExposures(server, MANAGING, need, search)];
}

const exposuresOnNetwork = (server: Server): Exposure[] => exposuresBelow(server, "password");

/** Only what was meant for administration counts on this machine, where a file with no such block is common. */
function isMeantForAdministration(exposure: Exposure): boolean {
  const { policy, rules } = exposure;
  if (policy) return !policy.builtIn && rules !== undefined && !listsDevicesOnly(exposure);
  return rules !== undefined && (scopeOfBlock(rules.section).location ?? "").startsWith("/admin");
}

/** Whether a network client with no password can replace the configuration or manage printers. */
export function isAdministrationOpen(server: Server): boolean {
  return memoize(server, exposuresOnNetwork).some(
    (exposure) => authLevelOf(exposure.worst.pass.who) === "nothing" && !listsDevicesOnly(exposure),
  );
}

function findingsOf(context: LintContext, exposure: Exposure): Finding[] {
  const { policy, rules, worst } = exposure;
  const leaks = policy?.builtIn && !listsDevicesOnly(exposure) && !provesUser(worst.pass.who);
  const problem = describeExposure(exposure, describeDoing(exposure)) + (leaks ? ` ${BUILT_IN}` : "");
  // A name that is believed is the finding of unauthenticated-name, on one of these lines.
  const trusting = authLevelOf(worst.pass.who) === "name" ? lineThatTrusts(context.model, rules) : undefined;
  return findingOf(context, exposure, problem).map((finding) => ({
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
    const ofNetwork = memoize(server, exposuresOnNetwork);
    const isWanted = (rules: AccessRules | undefined): boolean =>
      !ofNetwork.some((exposure) => exposure.rules === rules);
    const ofMachine = exposuresBelow(server, "name", { local: true, isWanted }).filter(isMeantForAdministration);
    for (const exposure of [...ofNetwork, ...ofMachine]) findingsOf(context, exposure).forEach(report);
  },
};
