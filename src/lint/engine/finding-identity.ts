import type { AccessRules, Section } from "../../config/model/model.js";
import { asciiLower } from "../../util/words.js";
import type { Diagnostic } from "../diagnostic.js";
import type { LintContext } from "./context.js";
import { type ExposureRecord, exposureRecordsOfBlock, mergeExposureRecords } from "./exposure-records.js";
import type { Reported } from "./rule.js";

/** What tells a finding from another on a like line. */
export interface FindingIdentity {
  /** The tags around it, outermost first. */
  block: string[];
  /** For a hole: what gets through from the network. */
  openings?: ExposureRecord[];
  /** The key of `expect`, such as "print.from". */
  key?: string;
  /** Its line says nothing about it. */
  isPlaceless: boolean;
}

export type Identified = Diagnostic & { identity?: FindingIdentity };

function sectionsAround({ model }: LintContext, { at }: Reported): Section[] {
  return model.sections.filter(
    ({ open, close }) =>
      open?.document === at.document && open.node.start <= at.start && at.start < (close?.node.end ?? 0),
  );
}

/** Whom the finding's own block lets past its address check, or else any Location. */
function admittedAround(context: LintContext, own: AccessRules | null | undefined): ExposureRecord[] {
  const { server, blocks } = context;
  const locations =
    own && own.section.place !== "policy-limit" ? [own] : blocks.filter(({ section }) => section.place === "location");
  return locations.flatMap((rules) => exposureRecordsOfBlock(server, rules));
}

export function identityOf(context: LintContext, finding: Reported): FindingIdentity {
  const { rule, expectation, superseded: yielded = [] } = finding;
  const sections = sectionsAround(context, finding);
  const tags = sections.map(({ open }) => asciiLower(`${open?.keyword} ${open?.value}`).replace(/\s+/g, " "));
  const isPlaceless = rule.isPlaceless === true || expectation?.hasLine === false;
  const hasClients = (rule.opensServer ?? rule.recordsClients) === true;
  const own = finding.exposureRecords?.() ?? (hasClients ? admittedAround(context, sections.at(-1)?.rules) : []);
  const openings = [...own, ...yielded.flatMap((other) => other.exposureRecords?.() ?? [])];
  return {
    block: isPlaceless || (expectation && !expectation.clause) ? [] : tags,
    openings: hasClients || openings.length > 0 ? mergeExposureRecords(openings) : undefined,
    key: expectation && [expectation.name, expectation.clause].filter(Boolean).join("."),
    isPlaceless,
  };
}
