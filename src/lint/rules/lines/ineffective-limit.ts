import { ANY_OPERATION, operationName } from "../../../config/catalog/operations/operations.js";
import type { Location, Policy, Section } from "../../../config/model/model.js";
import { methodsOf } from "../../../config/model/read/location-block.js";
import { operationsOf } from "../../../config/model/read/policy-block.js";
import {
  describeLineNumber,
  hasPlaceholder,
  lineText,
  rangeOfStatement,
  rangeOfValue,
  type Statement,
} from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

/** The Limits whose tags are read as written. Only the Policy's first block counts, since duplicate-block has the others. */
function literalLimits({ sections }: Policy): Section[] {
  return (sections[0]?.sections ?? []).filter(({ open }) => open && !open.repaired && !hasPlaceholder(open));
}

/** The All of a Limit, if this release drops it because the Limit lists other operations too. */
function droppedAll({ release }: LintContext, limit: Section): Section["targets"][number] | undefined {
  const all = limit.targets.find(({ code }) => code === ANY_OPERATION);
  return all && !operationsOf(limit, release.traits).includes(ANY_OPERATION) ? all : undefined;
}

function checkPolicy(context: LintContext, policy: Policy, report: Report): void {
  for (const limit of literalLimits(policy)) {
    const open = limit.open as Statement;
    const lost = droppedAll(context, limit);
    if (lost) {
      const message = "This release drops All when the Limit also lists other operations. Give it a Limit of its own.";
      report({ at: rangeOfValue(open, lost.word), message });
    }
    const shadowed = limit.targets.filter(({ code }) => {
      const winner = code === undefined || (lost && code === ANY_OPERATION) ? undefined : policy.limits.get(code);
      const other = winner?.section.open;
      return (
        other &&
        winner.section.parent === limit.parent &&
        other.node.start < open.node.start &&
        !other.repaired &&
        context.isReadAsWritten(winner) &&
        context.sameBranch(open, other) &&
        !hasPlaceholder(other)
      );
    });
    const [first] = shadowed;
    if (!first) continue;
    const winner = policy.limits.get(first.code ?? 0)?.section.open as Statement;
    const operations = shadowed.map(({ code }) => operationName(code ?? 0));
    const names = joinList(operations, "and", 3);
    const contentKey = (section: Section | undefined): string =>
      `${section?.entries.map((entry) => asciiLower(lineText(entry))).sort()}`;
    const saysTheSame = shadowed.every(
      ({ code }) => contentKey(policy.limits.get(code ?? 0)?.section) === contentKey(limit),
    );
    const message = `An earlier Limit (${describeLineNumber(winner)}) already covers ${names}, and the first one wins. These rules do not apply there.`;
    report({ at: rangeOfValue(open, first.word), severity: saysTheSame ? "info" : undefined, message });
  }
}

function checkLinesBelowLimit(context: LintContext, location: Section, report: Report): void {
  const [limit] = location.sections;
  const open = limit?.open as Statement;
  const late = location.entries.find(({ statement, value, definition }) => {
    const isSetThere = (): boolean => limit?.entries.some((entry) => entry.definition === definition) ?? false;
    return value && statement.node.start > open.node.start && !isSetThere() && context.sameBranch(statement, open);
  });
  if (late) {
    const message = `This line does not apply to the Limit on ${describeLineNumber(open)}, which copies only the lines above it. Move it up if it is meant for every method.`;
    report({ at: rangeOfStatement(late.statement), message });
  }
}

function checkLocationLimits(context: LintContext, { variants }: Location, report: Report): void {
  // methodsOf gives a bit for each HTTP method, as cupsd stores them.
  let coveredMethods = 0;
  for (const { rules } of variants.slice(1)) {
    const open = rules.section.open as Statement;
    const methods = methodsOf(rules.section);
    const isSomeCovered = (methods & coveredMethods) !== 0;
    const isAllCovered = (methods & ~coveredMethods) === 0;
    if (!context.release.traits.locationLimitsMatch) {
      const message =
        "In this release a Location's Limit never matches, but the Location no longer applies to its methods. A Location with a shorter path does.";
      report({ at: rangeOfStatement(open), message });
    } else if (isSomeCovered && !context.document.template) {
      const message = `An earlier Limit of this Location already covers ${isAllCovered ? "" : "some of "}these methods, and the first one wins.`;
      report({ at: rangeOfStatement(open), message });
    }
    coveredMethods |= methods;
  }
}

export const ineffectiveLimit: Rule = {
  name: "ineffective-limit",
  severity: "warning",
  group: "lines",
  summary: "A Limit does not apply to something that it names.",
  details:
    "The first Limit for an operation or method wins. In a Location, a Limit copies only the lines above it, and before 2.0.3 it never matches at all.",
  example: {
    text: "<Policy default>\n  <Limit All>\n  </Limit>\n  <Limit All>\n    Require user @SYSTEM\n  </Limit>\n</Policy>",
  },
  check(context: LintContext, report: Report): void {
    const { policies, locations, top } = context.model;
    for (const policy of policies.values()) {
      const overlaps = policy.limitCount > policy.limits.size;
      if (overlaps || !context.release.traits.allMixesWithOperations) checkPolicy(context, policy, report);
    }
    for (const location of locations.values())
      if (location.variants.length > 1) checkLocationLimits(context, location, report);
    for (const section of top.sections)
      if (section.place === "location" && section.sections.length > 0) checkLinesBelowLimit(context, section, report);
  },
};
