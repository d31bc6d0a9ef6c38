import { decide } from "../access/decide.js";
import { standInSystemGroup } from "../access/server.js";
import type { Release } from "../catalog/releases.js";
import type { Opening, Openings } from "../survey/openings.js";
import type { Line } from "../syntax/tree.js";
import { derive, numbering, obtain } from "../text/collections.js";
import type { Context } from "./context.js";
import type { Rule } from "./rule.js";

// The files of a fleet mostly have the same access terms. What was searched for in one is known for the next.

const MOST_SERVERS = 256;
const MOST_LINES = 500;

/** cupsd reads the end of a long line, even a comment, as a line of its own. This many characters never reach that. */
const SHORT_LINE = 250;

/** No access rule reads a setting of these kinds. */
const QUANTITIES = ["integer", "time", "size"];

interface Known {
  quietRules: Set<Rule>;
  /** By question. Null where nothing gets through. A verdict points at one file's lines, and so is not kept. */
  worstOpenings: Map<string, Omit<Opening, "verdict"> | null>;
}

const releaseId = numbering<Release>();
const knownByTerms = new Map<string, Known>();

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
  // Even a comment decides what the system group is called in an example.
  const facts = [releaseId(release), accepted, standInSystemGroup([model])];
  return [...facts, ...lines.map(({ start, end }) => document.text.slice(start, end))].join("\0");
}

function knownOf(context: Context): Known {
  const nothing = (): Known => ({ quietRules: new Set(), worstOpenings: new Map() });
  const terms = accessTermsOf(context);
  if (knownByTerms.size > MOST_SERVERS) knownByTerms.clear();
  return terms === undefined ? nothing() : obtain(knownByTerms, terms, nothing);
}

/** The access rules that are known to find nothing here. The caller adds to it. */
export function quietRulesFor(context: Context): Set<Rule> {
  return derive(context, knownOf).quietRules;
}

/** `question` tells this search from all others in one file. Where its answer is known, only that one is tried. */
export function worstOpening(context: Context, question: string, openings: Openings): Opening | undefined {
  const { worstOpenings } = derive(context, knownOf);
  const known = worstOpenings.get(question);
  if (known === null) return undefined;
  if (known) return { probe: known.probe, verdict: decide(context.server, known.probe), clients: known.clients };
  const worst = openings.worst();
  worstOpenings.set(question, worst ? { probe: worst.probe, clients: worst.clients } : null);
  return worst;
}
