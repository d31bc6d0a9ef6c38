import { isAccepted, type Model } from "../../config/model/model.js";
import { serversOf, settingChanges } from "./diff.js";
import type { AccessChange } from "./requests/access-change.js";
import { describeActions, describeClients, describeSetting } from "./requests/change-text.js";
import { describeRequestChanges, eachRequestChange, otherChanges } from "./requests/request-changes.js";
import { Comparison } from "./requests/request-comparison.js";

export function describeAccess(change: AccessChange): string {
  return `from ${describeClients(change)}: ${describeActions(change)}`;
}

/** The promise of fmt, of a fix and of an import. Returns the first difference, if there is one. */
export function changeOfMeaning(before: Model, after: Model): string | undefined {
  if (isAccepted(before) && !isAccepted(after)) return "cupsd would no longer start";
  const [setting] = settingChanges([before, after]);
  if (setting) return describeSetting(setting);
  const hasRequests = before.kind === "cupsd.conf" && !before.documents[0].template;
  if (!hasRequests) return undefined;
  const comparison = new Comparison(serversOf([before, after]));
  const [first] = eachRequestChange(comparison);
  const [access] = first ? describeRequestChanges(comparison, [first]) : otherChanges(comparison.servers);
  return access && `access ${access.direction} ${describeAccess(access)}`;
}
