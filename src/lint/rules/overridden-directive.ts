import type { ReadEntry } from "../../model/model.js";
import { overrideKey } from "../../model/overrides.js";
import { whereIs } from "../../model/statements.js";
import { sameValue } from "../../values/plain.js";
import type { Context } from "../context.js";
import { commentingOut, lineOf, removal } from "../findings.js";
import type { Finding, Report, Rule } from "../rule.js";

function findingFor(earlier: ReadEntry, later: ReadEntry): Finding {
  const { statement, definition } = earlier;
  const same = sameValue(earlier.value, later.value, definition);
  // These act while the file is still being read, so the earlier line can leave a trace.
  const traceless = !["AuthType", "AuthClass", "FatalErrors", "ServerRoot"].includes(definition.name);
  const change = same ? removal(statement) : commentingOut(statement);
  const message = same
    ? `The same is said again on ${lineOf(later.statement)}.`
    : `This has no effect: ${later.definition.name} on ${lineOf(later.statement)} overrides it.`;
  return {
    at: whereIs(statement),
    severity: same ? "info" : "warning",
    message,
    [traceless ? "fix" : "suggestion"]: change,
  };
}

function inGroup(context: Context, entries: readonly ReadEntry[], report: Report): void {
  const { sections, place } = (entries[0] as ReadEntry).section;
  const latest = new Map<string, ReadEntry>();
  const limits = place === "location" ? sections : [];
  let passed = 0;
  for (const entry of entries) {
    const key = overrideKey(entry);
    if (!key) continue;
    // A Location's Limit has copied whatever stood above it.
    for (; (limits[passed]?.open?.node.start ?? Infinity) < entry.statement.node.start; passed++) latest.clear();
    const branchKey = context.document.template ? `${context.branchOf(entry.statement.node.line)} ${key}` : key;
    const earlier = latest.get(branchKey);
    if (earlier && earlier.statement !== entry.statement) report(findingFor(earlier, entry));
    latest.set(branchKey, entry);
  }
}

export const overriddenDirective: Rule = {
  name: "overridden-directive",
  severity: "warning",
  group: "lines",
  summary: "A later line sets the same thing, so this one has no effect.",
  details:
    "The last value wins, without a word from cupsd. That holds for SSLOptions and BrowseLocalProtocols too, whose lines do not add up. Where both lines agree, this is only info.",
  example: { text: "LogLevel debug\nLogLevel warn" },
  check(context: Context, report: Report): void {
    for (const group of context.entries.repeated) if (group.some(overrideKey)) inGroup(context, group, report);
  },
};
