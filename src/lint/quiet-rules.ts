import type { Release } from "../catalog/releases.js";
import type { Line } from "../syntax/tree.js";
import { numbering, obtain } from "../text/collections.js";
import type { Context } from "./context.js";
import type { Rule } from "./rule.js";

// The files of a fleet mostly have the same access terms. A rule that was quiet on one is quiet on the next.

const MOST_SERVERS = 256;
const MOST_LINES = 500;

/** cupsd reads the end of a long line, even a comment, as a line of its own. This many characters never reach that. */
const SHORT_LINE = 250;

/** No access rule reads a setting of these kinds. */
const QUANTITIES = ["integer", "time", "size"];

const releaseId = numbering<Release>();
const quietByServer = new Map<string, Set<Rule>>();

/** All that the access rules read. Undefined where more than the file's own lines bears on them. */
function accessTermsOf({ model, document, release, accepted, standsAlone }: Context): string | undefined {
  if (!standsAlone || document.lines.length > MOST_LINES) return undefined;
  const skipped = new Set(
    model.top.entries
      .filter(({ definition }) => QUANTITIES.includes(definition?.kind ?? ""))
      .map(({ statement }) => statement.node),
  );
  const isInert = (line: Line): boolean => line.type === "blank" || line.type === "comment" || skipped.has(line);
  const lines = document.lines.filter((line) => !isInert(line) || line.end - line.start > SHORT_LINE);
  return [releaseId(release), accepted, ...lines.map(({ start, end }) => document.text.slice(start, end))].join("\0");
}

/** The access rules that are known to find nothing here. The caller adds to it. */
export function quietRulesFor(context: Context): Set<Rule> {
  const terms = accessTermsOf(context);
  if (quietByServer.size > MOST_SERVERS) quietByServer.clear();
  return terms === undefined ? new Set() : obtain(quietByServer, terms, () => new Set());
}
