import type { Section, Terms } from "../../config/model/model.js";
import { fold } from "../../util/words.js";
import type { Diagnostic } from "../diagnostic.js";
import type { Context } from "./context.js";
import { joinOpenings, type Opening, openingOfBlock } from "./exposure-records.js";
import type { Reported } from "./rule.js";

/** What tells a finding from another on a like line. */
export interface FindingIdentity {
  /** The tags around it, outermost first. */
  block: string[];
  /** For a hole: what gets through from the network. */
  openings?: Opening[];
  /** The key of `expect`, such as "print.from". */
  key?: string;
  /** Its line says nothing about it. */
  isPlaceless: boolean;
}

export type Identified = Diagnostic & { identity?: FindingIdentity };

function sectionsAround({ model }: Context, { at }: Reported): Section[] {
  return model.sections.filter(
    ({ open, close }) =>
      open?.document === at.document && open.node.start <= at.start && at.start < (close?.node.end ?? 0),
  );
}

/** Whom the finding's own block lets past its address check, or else any Location. */
function admittedAround(context: Context, own: Terms | null | undefined): Opening[] {
  const { server, blocks } = context;
  const locations =
    own && own.section.place !== "policy-limit" ? [own] : blocks.filter(({ section }) => section.place === "location");
  return locations.flatMap((terms) => openingOfBlock(server, terms));
}

export function identityOf(context: Context, finding: Reported): FindingIdentity {
  const { rule, expectation, yielded = [] } = finding;
  const sections = sectionsAround(context, finding);
  const tags = sections.map(({ open }) => fold(`${open?.keyword} ${open?.value}`).replace(/\s+/g, " "));
  const isPlaceless = rule.isPlaceless === true || expectation?.hasLine === false;
  const hasClients = (rule.opensServer ?? rule.recordsClients) === true;
  const own = finding.openings?.() ?? (hasClients ? admittedAround(context, sections.at(-1)?.terms) : []);
  const openings = [...own, ...yielded.flatMap((other) => other.openings?.() ?? [])];
  return {
    block: isPlaceless || (expectation && !expectation.clause) ? [] : tags,
    openings: hasClients || openings.length > 0 ? joinOpenings(openings) : undefined,
    key: expectation && [expectation.name, expectation.clause].filter(Boolean).join("."),
    isPlaceless,
  };
}
