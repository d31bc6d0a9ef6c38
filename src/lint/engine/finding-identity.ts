import type { AccessRules, Section } from "../../config/model/model.js";
import { asciiLower } from "../../util/words.js";
import type { Diagnostic } from "../diagnostic.js";
import type { LintContext } from "./context.js";
import { type ExposureRecord, exposureRecordsOfBlock, mergeExposureRecords } from "./exposure-records.js";
import type { Reported } from "./rule.js";

/** The facts by which a baseline distinguishes two findings on lines with the same text. */
export interface FindingIdentity {
  /** The tags around the finding, outermost first. */
  block: string[];
  /** For an exposure: the requests that get through from the network. */
  exposures?: ExposureRecord[];
  /** The key of `expect`, such as "print.from". */
  key?: string;
  /** The finding is about the whole file, so the text of its line does not count. */
  isFileWide: boolean;
}

export type Identified = Diagnostic & { identity?: FindingIdentity };

function sectionsAround({ model }: LintContext, { at }: Reported): Section[] {
  return model.sections.filter(
    ({ open, close }) =>
      open?.document === at.document && open.node.start <= at.start && at.start < (close?.node.end ?? 0),
  );
}

/** The clients that pass the address check of the finding's Location. Outside a Location, those that pass any one's. */
function admittedAround(context: LintContext, own: AccessRules | null | undefined): ExposureRecord[] {
  const { server, blocks } = context;
  const isInLocation = own && own.section.place !== "policy-limit";
  const locations = isInLocation ? [own] : blocks.filter(({ section }) => section.place === "location");
  return locations.flatMap((rules) => exposureRecordsOfBlock(server, rules));
}

export function identityOf(context: LintContext, finding: Reported): FindingIdentity {
  const { rule, expectation, superseded = [] } = finding;
  const sections = sectionsAround(context, finding);
  const tags = sections.map(({ open }) => asciiLower(`${open?.keyword} ${open?.value}`).replace(/\s+/g, " "));
  const isPlaceless = rule.isFileWide === true || expectation?.hasLine === false;
  const hasClients = (rule.opensServer ?? rule.recordsClients) === true;
  const own = finding.exposureRecords?.() ?? (hasClients ? admittedAround(context, sections.at(-1)?.rules) : []);
  const exposures = [...own, ...superseded.flatMap((other) => other.exposureRecords?.() ?? [])];
  const isAboutDirective = expectation !== undefined && !expectation.clause;
  return {
    block: isPlaceless || isAboutDirective ? [] : tags,
    exposures: hasClients || exposures.length > 0 ? mergeExposureRecords(exposures) : undefined,
    key: expectation && [expectation.name, expectation.clause].filter(Boolean).join("."),
    isFileWide: isPlaceless,
  };
}
