import type { AccessRequest } from "../../access/decide/request/request.js";
import type { AuthLevel } from "../../access/matrix/classes/identity-classes.js";
import type { Expectations } from "../../access/matrix/expect/expectations.js";
import type { FileKind } from "../../config/catalog/facts.js";
import type { DocumentRange } from "../../config/model/document.js";
import type { Change, Diagnostic, Severity } from "../diagnostic.js";
import type { RuleName } from "../rule-name.js";
import type { LintContext } from "./context.js";
import type { ExposureRecord } from "./exposure-records.js";

/** What a rule reports. */
export interface Finding {
  at: DocumentRange;
  message: string;
  /** Defaults to the rule's severity. */
  severity?: Severity;
  /** The problem alone keeps cupsd from starting. */
  fatal?: boolean;
  /** The line of the finding that this one merely follows from. See overlaps.ts. */
  causedBy?: number;
  /** A change that alters nothing that a running server does. */
  fix?: Change;
  /** A change that is probably wanted, but alters behaviour. */
  suggestion?: Change;
  /** A request that shows the problem. */
  request?: AccessRequest;
  /** Set where somebody can do a task who should not. */
  exposure?: ExposureFacts;
  /** Lists every request that gets through, and for whom. It is a function because only a baseline needs the list. */
  exposureRecords?: () => ExposureRecord[];
  /** True for a finding that reports the same mistake, and should take this one's place. See overlaps.ts. */
  supersededBy?: (other: Reported) => boolean;
  /** The unmet entry of `expect`. `hasLine` is false where a default breaks it, and no line of the file does. */
  expectation?: NonNullable<Diagnostic["expectation"]> & { hasLine: boolean };
}

export interface ExposureFacts {
  /** The least that a client has to prove in order to get through. */
  authLevel: AuthLevel;
  /** Of several exposures that one change closes, the one with the lowest rank is reported. */
  rank: number;
  /** Identifies the change that closes the exposure. */
  suggestionKey: string;
}

/** A finding, with what the engine adds to it. */
export interface Reported extends Finding {
  rule: Rule;
  line: number;
  /** The rule's own message. `message` is this, followed by a sentence on `effect` if there is one. */
  problem: string;
  /** What cupsd does about a stray character's line, as learnt from the findings that this one superseded. */
  effect?: "refuses-to-start" | "ignores-line";
  /** The findings that named this one in `supersededBy`. A baseline records their exposures with this finding. */
  superseded?: Reported[];
}

/** The name of a team's own rule: words with a slash between them, and nothing that separates names in a comment. */
export const CUSTOM_RULE_NAME: RegExp = /^[^\s,/]+(?:\/[^\s,/]+)+$/;

export function isCustomRuleName(name: string): boolean {
  return CUSTOM_RULE_NAME.test(name);
}

export type Report = (finding: Finding) => void;

export interface Rule {
  name: RuleName;
  severity: Severity;
  /**
   * What the rule looks at, which decides when it runs (see rule-scope.ts).
   * - characters: stray characters in a line. Its finding supersedes the others on that line.
   * - reading: how cupsd reads one line. The editor refuses an edit that causes a finding of this group or the one above.
   * - lines: how lines affect each other.
   * - server: the settings of a whole cupsd.conf.
   * - access: the access matrix of a whole cupsd.conf.
   * - deployment: the steps of a Dockerfile, a script or a playbook. repository/findings reports these.
   * - machine: the machine that the file is on. Only doctor runs these.
   */
  group: "characters" | "reading" | "lines" | "server" | "access" | "deployment" | "machine";
  /** The rule's findings mean that somebody gets in, or gets at something, who should not. */
  opensServer?: boolean;
  /** The rule's findings mean that somebody can administer the server. A report puts them first. */
  opensAdministration?: boolean;
  /** The rule's findings get worse when more clients reach their block, so a baseline records who does. */
  recordsClients?: boolean;
  /** The rule's answer depends on the rest of the file, so it does not run on a fragment. */
  needsWholeFile?: boolean;
  /** The rule's findings are about the whole file, so a baseline ignores the line that they happen to be on. */
  isFileWide?: boolean;
  /** The rule's findings depend on lines outside their own block, so any placeholder of a template makes them uncertain. */
  readsAllBlocks?: boolean;
  /** For the characters group: the rule's message does not say that cupsd ignores the line, so the engine adds that. */
  omitsEffect?: boolean;
  /** For display only: the text report folds findings with one key into one entry. The default key is the message. */
  groupKey?(finding: Diagnostic): string | undefined;
  summary: string;
  details: string;
  /** A config, or for the deployment group a Dockerfile, that causes the finding, for the docs and `cupsconf rules`. A test checks that it does. */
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
  /** Missing for the rules that the engine reports itself: not-a-config and unused-suppression. */
  check?(context: LintContext, report: Report): void;
  /** The things that the rule could not check, each worded to follow "Not checked: ". */
  unchecked?(context: LintContext): string[];
}
