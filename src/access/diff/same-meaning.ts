import { isAccepted, type Model } from "../../config/model/model.js";
import { serversToCompare, settingChanges } from "./diff.js";
import type { AccessChange } from "./requests/access-change.js";
import { describeChangedActions, describeChangedClients, describeChangedSetting } from "./requests/change-text.js";
import { describeRequestChanges } from "./requests/request-changes.js";
import { RequestComparison } from "./requests/request-comparison.js";
import { serverWideChanges } from "./requests/server-wide-changes.js";

export function describeAccessChange(change: AccessChange): string {
  return `from ${describeChangedClients(change)}: ${describeChangedActions(change)}`;
}

/**
 * Describes the first difference in meaning between two files, or returns undefined if there is none. Formatting, safe
 * fixes and imports are verified with this, since they promise to keep the meaning.
 */
export function describeFirstDifference(before: Model, after: Model): string | undefined {
  if (isAccepted(before) && !isAccepted(after)) return "cupsd would no longer start";
  const [setting] = settingChanges([before, after]);
  if (setting) return describeChangedSetting(setting);
  const canCompareRequests = before.kind === "cupsd.conf" && !before.documents[0].template;
  if (!canCompareRequests) return undefined;
  const comparison = new RequestComparison(serversToCompare([before, after]));
  // The changes are generated lazily, so this stops at the first one.
  const [first] = comparison.changes();
  const [access] = first ? describeRequestChanges(comparison, [first]) : serverWideChanges(comparison.servers);
  return access && `access ${access.direction} ${describeAccessChange(access)}`;
}
