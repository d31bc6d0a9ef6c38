// Describes what an unsafe fix changed, for whoever reviews its diff.

import { settingChanges } from "../../access/diff/diff.js";
import { describeChangedSetting } from "../../access/diff/requests/change-text.js";
import type { BlockChange } from "../../access/diff/settings/block-changes.js";
import type { SettingChange } from "../../access/diff/settings/setting-changes.js";
import type { Expectations } from "../../access/matrix/expect/expectations.js";
import { ANY_OPERATION, findOperation } from "../../config/catalog/operations/operations.js";
import type { Model } from "../../config/model/model.js";
import { effectiveValue } from "../../config/model/settings/effective.js";
import { uniqueBy } from "../../util/collections.js";
import { wideningOf } from "../verify.js";

/** The reasons for settings that a suggestion changes although no finding names them, by setting and new value. */
const REASONS: Readonly<Record<string, string>> = {
  "WebInterface No":
    "Its forms call cupsd from the server itself, so a Limit's addresses do not keep their visitors out.",
  "DefaultEncryption Required": "A password must not cross the network in the clear.",
  "DefaultAuthType Basic": "Without it cupsd accepts no password.",
};

function describeSettingChange(after: Model, change: SettingChange, expect: Expectations | undefined): string {
  const isExpected = expect !== undefined && change.path in expect;
  const reason = isExpected ? undefined : REASONS[`${change.path} ${change.new}`];
  const isPageGone = change.path === "WebInterface" && effectiveValue(after, "WebInterface") === false;
  const sentences = [
    `Changed ${describeChangedSetting(change)}.`,
    reason,
    isPageGone && "Nobody can use the web interface now.",
  ];
  return sentences.filter(Boolean).join(" ");
}

export function describeFix(before: Model, after: Model, expect: Expectations | undefined): string[] {
  const settings = settingChanges([before, after]).filter((change) => !("place" in change));
  return [
    ...settings.map((change) => describeSettingChange(after, change, expect)),
    ...wideningOf(before, after).notes,
  ];
}

/** How many settings and blocks changed their meaning. A Limit counts once, however many operations it has. */
export function placesChanged(before: Model, after: Model): number {
  const placeKey = (change: SettingChange | BlockChange): string => {
    if (!("place" in change)) return change.path;
    const { location, policy, targets } = change.place;
    const limits = after.policies.get(policy ?? "")?.limits;
    const limit = limits?.get(findOperation(targets[0] ?? "")?.code ?? ANY_OPERATION);
    return `${location} ${policy} ${limit?.section.open?.node.line}`;
  };
  return uniqueBy(settingChanges([before, after]), placeKey).length;
}
