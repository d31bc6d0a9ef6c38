import { findDirective, isReadAt, isSkippedSilently } from "../../../config/catalog/directives/definitions.js";
import { findRelease, verdictSubject } from "../../../config/catalog/releases/releases.js";
import type { LintContext } from "../../engine/context.js";
import { describeEffectOnCupsd } from "../../engine/findings.js";
import type { KeywordComplaint } from "../../engine/keywords.js";

/** Names the builds that stop at a top-level keyword which this release only logs. Undefined if there are none. */
function stricterBuilds({ model, release }: LintContext, keyword: string): string | undefined {
  const isMain = model.kind === "cupsd.conf";
  const isStrict = isMain ? release.traits.unknownDirectiveIsFatal : release.traits.unknownFilesDirectiveIsFatal;
  if (isStrict) return undefined;
  const strictRelease = findRelease(isMain ? "debian-12" : "2.4.15");
  const definition = findDirective(keyword, strictRelease);
  const passesStrictRelease =
    definition && (isReadAt(definition, model.kind, "top") || isSkippedSilently(definition, model.kind, strictRelease));
  if (passesStrictRelease) return undefined;
  return isMain ? "Debian 12's cupsd" : "releases up to 2.4.15";
}

/**
 * A sentence on what cupsd does with a line whose keyword it does not accept. If the release is only assumed, the
 * user's may be a stricter one, so the sentence names those too.
 */
export function describeKeywordEffect(
  context: LintContext,
  { fatal, definition, section, statement }: KeywordComplaint,
): string {
  const { model, release } = context;
  if (fatal || section.place !== "top") return describeEffectOnCupsd(context, fatal);
  if (definition && isSkippedSilently(definition, model.kind, release))
    return "cupsd ignores the line and shows no error.";
  const isReleaseAssumed = model.setup.options.cups === undefined;
  const stricter = isReleaseAssumed ? stricterBuilds(context, statement.keyword) : undefined;
  if (stricter === undefined) return describeEffectOnCupsd(context, false);
  return `${verdictSubject(release)} ignores the line, but it stops ${stricter}.`;
}
