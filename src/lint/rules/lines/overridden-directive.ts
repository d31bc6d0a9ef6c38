import type { ParsedEntry } from "../../../config/model/model.js";
import { overrideKey } from "../../../config/model/overrides.js";
import { describeLineNumber, rangeOfStatement } from "../../../config/model/statements.js";
import { sameValue } from "../../../config/values/plain.js";
import type { LintContext } from "../../engine/context.js";
import { commentOutChange, removeLineChange } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

function findingFor(loser: ParsedEntry, winner: ParsedEntry): Finding {
  const { statement, definition } = loser;
  const same = sameValue(loser.value, winner.value, definition);
  // These directives act while the file is still being read, so even an overridden line can have an effect.
  const isSafeToRemove = !["AuthType", "AuthClass", "FatalErrors", "ServerRoot"].includes(definition.name);
  const change = same ? removeLineChange(statement) : commentOutChange(statement);
  const message = same
    ? `The same value is set again on ${describeLineNumber(winner.statement)}.`
    : `This has no effect: ${winner.definition.name} on ${describeLineNumber(winner.statement)} overrides it.`;
  const severity = same ? "info" : "warning";
  const finding: Finding = { at: rangeOfStatement(statement), severity, message };
  return isSafeToRemove ? { ...finding, fix: change } : { ...finding, suggestion: change };
}

function checkRepeats(context: LintContext, entries: readonly ParsedEntry[], report: Report): void {
  const { sections, place } = (entries[0] as ParsedEntry).section;
  const latest = new Map<string, ParsedEntry>();
  const limits = place === "location" ? sections : [];
  let limitsPassed = 0;
  for (const entry of entries) {
    const key = overrideKey(entry);
    if (!key) continue;
    // A Location's Limit copies the lines above it, so a line below the Limit does not make those useless.
    while ((limits[limitsPassed]?.open?.node.start ?? Infinity) < entry.statement.node.start) {
      latest.clear();
      limitsPassed++;
    }
    const branchKey = context.document.template ? `${context.branchOf(entry.statement.node.line)} ${key}` : key;
    const earlier = latest.get(branchKey);
    const earlierWins = earlier !== undefined && entry.definition.firstWins;
    const winner = earlierWins ? earlier : entry;
    const loser = earlierWins ? entry : earlier;
    if (loser && loser.statement !== winner.statement) report(findingFor(loser, winner));
    latest.set(branchKey, winner);
  }
}

export const overriddenDirective: Rule = {
  name: "overridden-directive",
  severity: "warning",
  group: "lines",
  summary: "Another line sets the same thing, so this one has no effect.",
  details:
    "The last value wins, and cupsd gives no warning. That is true of SSLOptions and BrowseLocalProtocols too, whose lines do not add up. Of two OAuthGroup lines for one name, the first wins. Where both lines agree, this is only info.",
  example: { text: "LogLevel debug\nLogLevel warn" },
  check(context: LintContext, report: Report): void {
    for (const group of context.entries.repeated) if (group.some(overrideKey)) checkRepeats(context, group, report);
  },
};
