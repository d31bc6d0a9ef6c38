// The page "Edit Configuration File" of the web interface reads cupsd.conf from the disk (do_config_server). It sends
// no request for /admin/conf/cupsd.conf, so nothing in <Location /admin/conf> applies to it, not even a password.

import type { RequestAction } from "../../../access/decide/request/request.js";
import type { Server } from "../../../access/decide/server/server.js";
import { allClientClasses } from "../../../access/matrix/classes/all-clients.js";
import { routesFor } from "../../../access/matrix/core/all-requests.js";
import { type Cell, decideProbe, probeOf } from "../../../access/matrix/core/cells.js";
import type { Exposure } from "../../../access/matrix/tasks/exposures.js";
import { type OpenCellQuery, openCells } from "../../../access/matrix/tasks/open-cells.js";
import { easiestRoutes, routesOfActions } from "../../../access/matrix/tasks/task-permission.js";
import { guardLikeEdits } from "../../../advice/suggest/ask-for-password.js";
import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { scopeOfBlock } from "../../../edit/scope.js";
import { truncate } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import type { Finding } from "../../engine/rule.js";
import { describeExposure, findingsForExposure } from "./exposure-findings.js";

const GET_CONFIG: RequestAction = { method: "GET", path: CONFIG_PATH };

/** A client that gets the file from the page with no password, and is refused when it asks for the file itself. */
interface ConfigLeak {
  cell: Cell;
  /** The block that guards the file denies the client's address. Otherwise it only asks for a password. */
  isAddressDenied: boolean;
}

/** One leak for each class of network clients that has one, the widest first. */
function findLeaks(server: Server, pages: readonly RequestAction[]): ConfigLeak[] {
  return allClientClasses([server]).flatMap((clients): ConfigLeak[] => {
    const { easiest } = easiestRoutes(routesOfActions(server, pages, [clients.client]), "any-password");
    if (!easiest || !("action" in easiest.route)) return [];
    const cell: Cell = { action: easiest.route.action, clients, outcome: easiest.outcome };
    const { verdict } = decideProbe(server, { ...probeOf(cell), action: GET_CONFIG, tls: true });
    if (verdict.decision !== "deny" && verdict.decision !== "authenticate") return [];
    return [{ cell, isAddressDenied: verdict.checks.at(-1)?.admitted === false }];
  });
}

function pathOfBlock(rules: AccessRules | undefined): string | undefined {
  return rules && scopeOfBlock(rules.section).location;
}

/**
 * The finding for a Location that is meant to hide cupsd.conf and does not. Where that Location admits the client and
 * only its password is skipped, as after `cupsctl --remote-admin` before CUPS 2.4.3, the finding is a note.
 */
export function findingsForReadableConfig(context: LintContext): Finding[] {
  const { server, model } = context;
  if (!server.hasWebInterface || !firstNetworkListener(model)) return [];
  const guard = server.locations.forRequest(CONFIG_PATH, "GET");
  const guardPath = pathOfBlock(guard);
  if (!guard || !guardPath?.startsWith("/admin/")) return [];

  const pages = [...routesFor(server, GET_CONFIG)].filter(({ form }) => form !== undefined);
  const query: OpenCellQuery = { below: "any-password" };
  if (openCells(server, pages, query).length === 0) return [];
  const leaks = findLeaks(server, pages);
  const leak = leaks.find(({ isAddressDenied }) => isAddressDenied) ?? leaks[0];
  if (!leak) return [];

  const page: RequestAction = { method: "POST", path: leak.cell.action.form ?? "/admin" };
  const exposure: Exposure = {
    task: "read-logs",
    policy: undefined,
    rules: server.locations.forRequest(page.path, page.method),
    actions: [leak.cell.action],
    query,
    worstCell: leak.cell,
  };
  const reason = `The page reads the file itself, so <Location ${truncate(guardPath)}> does not apply, and only a password on /admin guards it.`;
  const problem = `${describeExposure(context, exposure, "read cupsd.conf")} ${reason}`;
  const findings = findingsForExposure(context, exposure, problem, { edits: guardLikeEdits(server, page, guard) });
  return findings.map((finding) => ({ ...finding, severity: leak.isAddressDenied ? "warning" : "info" }));
}
