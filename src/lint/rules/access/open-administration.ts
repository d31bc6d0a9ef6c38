import type { Server } from "../../../access/decide/server/server.js";
import { type AuthLevel, authLevelOf, isAuthenticated } from "../../../access/matrix/classes/identity-classes.js";
import {
  type Exposure,
  type ExposureFilter,
  findExposures,
  operationsIn,
} from "../../../access/matrix/tasks/exposures.js";
import { primaryTaskOf } from "../../../config/catalog/operations/supported-operations.js";
import { describeParts, doOnlyParts } from "../../../config/catalog/operations/task-parts.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../../config/model/model.js";
import { scopeOfBlock } from "../../../edit/scope.js";
import { memoize } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import { describeExposure, findingsForExposure, listsDevicesOnly, openLimitsKey } from "./exposure-findings.js";
import { lineThatTrustsNames } from "./unauthenticated-name.js";

const BUILT_IN_POLICY_NOTE = "The built-in policy of this release leaves printer administration open.";

const PRINTER_TASKS = ["add-printer", "pause-queue"] as const;

/** Names what the exposure's requests do, up to the most dangerous task that they do all of. */
function describeDoing(exposure: Exposure): string {
  if (!exposure.policy) return TASKS[exposure.task].exposedPhrase;
  const parts: string[] = [];
  for (const task of PRINTER_TASKS) {
    const operations = operationsIn(exposure).filter((operation) => primaryTaskOf(operation) === task);
    if (doOnlyParts(task, operations)) parts.push(...describeParts(task, operations));
    else if (operations.length > 0) return joinList([TASKS[task].exposedPhrase, ...parts]);
  }
  return joinList(parts);
}

/** The blocks that let somebody replace the configuration or manage printers with less than the auth level `below`. */
function findAdministrationExposures(server: Server, below: AuthLevel, filter?: ExposureFilter): Exposure[] {
  const ofConfiguration = findExposures(server, ["change-config"], below, filter);
  const ofPrinters = findExposures(server, PRINTER_TASKS, below, filter);
  return [...ofConfiguration, ...ofPrinters];
}

function exposuresOnNetwork(server: Server): Exposure[] {
  return findAdministrationExposures(server, "password");
}

/**
 * True if the file has a block that was written to guard this administration. Only such a block is reported when it is
 * open just to this machine, since many files for a single computer have none.
 */
function isMeantForAdministration(exposure: Exposure): boolean {
  const { policy, rules } = exposure;
  if (!rules) return false;
  if (policy) return !policy.builtIn && !listsDevicesOnly(exposure);
  const { location = "" } = scopeOfBlock(rules.section);
  return location.startsWith("/admin");
}

/** True if a network client with no password can replace the configuration or manage printers. */
export function isAdministrationOpen(server: Server): boolean {
  return memoize(server, exposuresOnNetwork).some(
    (exposure) => authLevelOf(exposure.worstCell.outcome.identityClass) === "nothing" && !listsDevicesOnly(exposure),
  );
}

function describeProblem(context: LintContext, exposure: Exposure): string {
  const problem = describeExposure(context, exposure, describeDoing(exposure));
  const needsNoPassword = !isAuthenticated(exposure.worstCell.outcome.identityClass);
  const isDueToBuiltInPolicy = exposure.policy?.builtIn && needsNoPassword && !listsDevicesOnly(exposure);
  return isDueToBuiltInPolicy ? `${problem} ${BUILT_IN_POLICY_NOTE}` : problem;
}

function findingsOf(context: LintContext, exposure: Exposure): Finding[] {
  const { rules, worstCell } = exposure;
  // Where a claimed name is enough, unauthenticated-name reports the line that is to blame, in place of this finding.
  const trustingLine =
    authLevelOf(worstCell.outcome.identityClass) === "name" ? lineThatTrustsNames(context.model, rules) : undefined;
  const severity = worstCell.clients.client.local ? "info" : "warning";
  const findings = findingsForExposure(context, exposure, describeProblem(context, exposure), {
    suspectLine: trustingLine,
  });
  return findings.map((finding) => ({ ...finding, severity }));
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
    const onNetwork = memoize(server, exposuresOnNetwork);
    // A block that is open to the network is not reported again for this machine.
    const isWanted = (rules: AccessRules | undefined): boolean =>
      !onNetwork.some((exposure) => exposure.rules === rules);
    const onThisMachine = findAdministrationExposures(server, "name", { local: true, isWanted }).filter(
      isMeantForAdministration,
    );
    for (const exposure of [...onNetwork, ...onThisMachine]) findingsOf(context, exposure).forEach(report);
  },
};
