import type { AccessRequest } from "../../access/decide/request/request.js";
import type { AuthLevel } from "../../access/matrix/classes/identity-classes.js";
import type { Expectations } from "../../access/matrix/expect/expectations.js";
import type { FileKind } from "../../config/catalog/directives/facts.js";
import type { Where } from "../../config/model/document.js";
import type { Change, Diagnostic, Severity } from "../diagnostic.js";
import type { RuleName } from "../rule-name.js";
import type { LintContext } from "./context.js";
import type { ExposureRecord } from "./exposure-records.js";

export interface Finding {
  at: Where;
  message: string;
  /** The rule's own unless given. */
  severity?: Severity;
  fatal?: boolean;
  causedBy?: number;
  fix?: Change;
  suggestion?: Change;
  request?: AccessRequest;
  /** Set where somebody gets a task done who should not. */
  exposure?: ExposureFacts;
  /** Every request that gets through, and for whom. Only a baseline asks. */
  exposureRecords?: () => ExposureRecord[];
  /** Whether another finding tells of the same mistake, and so takes this one's place while its rule is on. */
  supersededBy?: (other: Reported) => boolean;
  /** What is unmet. A default has no line. */
  expectation?: NonNullable<Diagnostic["expectation"]> & { hasLine: boolean };
}

export interface ExposureFacts {
  need: AuthLevel;
  /** Lower for what is told first where one change closes several holes. */
  rank: number;
  /** Equal for holes that one change closes. */
  cure: string;
}

/** A finding with its rule. */
export interface Reported extends Finding {
  rule: Rule;
  line: number;
  /** The findings whose place it has taken. */
  superseded?: Reported[];
}

export type Report = (finding: Finding) => void;

export interface Rule {
  name: RuleName;
  severity: Severity;
  /**
   * reading: about how cupsd reads a line, so the editor refuses to cause it. characters: likewise, and its finding
   * stands for all others on the line. lines: about lines together. server: needs the whole file, so a template
   * may be exempt. access: likewise, and works on the access model. machine: needs the installation, so only doctor runs it.
   */
  group: "characters" | "reading" | "lines" | "server" | "access" | "machine";
  /** Its findings mean that somebody gets in, or gets at something, who should not. */
  opensServer?: boolean;
  /** They mean that somebody can administer the server, and a report puts them first. */
  opensAdministration?: boolean;
  /** Its findings grow worse when more clients get to their block, so a baseline records who does. */
  recordsClients?: boolean;
  /** It is about single lines, but its answer hangs on the rest of the file, which a fragment lacks. */
  needsWholeFile?: boolean;
  /** Its findings are about the file as a whole, and sit on whichever line comes first. */
  isPlaceless?: boolean;
  /** Its findings hang on lines outside their own block. */
  readsAllBlocks?: boolean;
  /** For the characters group: its message does not say what cupsd does with the line. */
  omitsEffect?: boolean;
  /** Equal for the findings that a report shows as one. Their message, unless given. */
  groupKey?(finding: Diagnostic): string | undefined;
  summary: string;
  details: string;
  /** Lines that draw the finding. */
  example: {
    text: string;
    cups?: string;
    kind?: FileKind;
    /** The files of the machine, by path. */
    machine?: Readonly<Record<string, string>>;
    /** The machine is an image that starts cupsd as this user. */
    imageUser?: string;
    expect?: Expectations;
  };
  /** Missing for the rules that the engine reports itself. */
  check?(context: LintContext, report: Report): void;
  /** What it could not check, to follow "Not checked: ". */
  unchecked?(context: LintContext): string[];
}
