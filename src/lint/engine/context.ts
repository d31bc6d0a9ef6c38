import type { Server } from "../../access/decide/server/server.js";
import { assumedServerOf } from "../../access/matrix/core/assumptions.js";
import type { Expectations } from "../../access/matrix/expect/expectations.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import { type Document, openDocument } from "../../config/model/document.js";
import { type AccessRules, type CupsdError, isAccepted, type Model, type Section } from "../../config/model/model.js";
import type { Queues } from "../../config/model/queues.js";
import { buildModel } from "../../config/model/read/build.js";
import type { Statement } from "../../config/model/statements.js";
import type { BlockError } from "../../config/syntax/faults.js";
import { branchTracker } from "../../config/syntax/template.js";
import { tokensOf } from "../../config/syntax/tree.js";
import { groupBy, memoize } from "../../util/collections.js";
import type { MarkupByValue } from "../../util/made-up-values.js";
import { type EntryIndex, indexEntries } from "./entry-index.js";

/** Stands for the line of a complaint that cupsd makes only when it has read the whole file. */
const END_OF_FILE = Number.MAX_SAFE_INTEGER;

/** The facts about an installed server that some file rules use to be more precise. */
export interface InstallationFacts {
  /** systemd starts cupsd with -l, so it exits when idle. */
  startsOnDemand: boolean;
  /** The queues in the ServerRoot that `model` names. Undefined if their files cannot be read. */
  readQueues(model: Model): Queues | undefined;
}

/** The inputs of a lint besides the file. */
export interface ContextOptions {
  /** Only doctor gives this. */
  installation?: InstallationFacts;
  expect?: Expectations;
  /** Give each diagnostic a FindingIdentity, as a baseline needs. */
  identify?: boolean;
  /** Set for a rendering of a template. A rule that words a host, name, path or port shows its markup from here. */
  markupByValue?: MarkupByValue;
}

/** True for a line that looks like the tag of a block, and that cupsd does not read as one. */
function isUnreadTag({ statement, section }: CupsdError): boolean {
  const keyword = statement?.keyword ?? "";
  // cupsd skips a Limit at the top level with all its lines, which leaves the other blocks as they are.
  if (section.place === "top") return /^\W*<\/?(?:Location|Policy)/i.test(keyword);
  return /^\W*<\/?(?:Location|Policy|Limit)/i.test(keyword);
}

/** The blocks with a value that cupsd rejects or misreads, and the Limits that name nothing that cupsd knows. */
function findMisreadBlocks({ entries, model }: LintContext): Set<Section | undefined> {
  const misread = new Set<Section | undefined>();
  for (const { value, issues, section } of entries.flawed)
    if (!value || issues.some(({ equivalent }) => !equivalent)) misread.add(section.rules?.section);
  for (const { targets, rules } of model.sections)
    if (targets.length > 0 && targets.every(({ code }) => code === undefined)) misread.add(rules?.section);
  return misread;
}

/** The number of the template branch that each line is in. */
function findBranchOfEachLine({ document }: LintContext): number[] {
  const branchAt = branchTracker(document.text);
  return document.lines.map((node) => branchAt(tokensOf(node)[0]?.start ?? node.start));
}

/**
 * The broken tags that make cupsd stop. cupsd complains about some later line, so a fatal complaint that goes away
 * when the blocks are repaired is blamed on the last broken tag above it, or else on the first one.
 */
function findFatalFaults(exact: Model, repaired: Model): Set<BlockError> {
  const stillFatal = new Set(repaired.cupsdErrors.filter(({ fatal }) => fatal).map(({ statement }) => statement?.node));
  const faults = [...exact.documents[0].blockErrors].sort((a, b) => a.tag.line - b.tag.line);
  const complaintLines = exact.cupsdErrors
    .filter(({ fatal, statement }) => fatal && !stillFatal.has(statement?.node))
    .map(({ kind, statement }) => (kind === "unclosed" || !statement ? END_OF_FILE : statement.node.line))
    .sort((a, b) => a - b);
  const fatalFaults = new Set<BlockError>();
  const isAtOrAbove = (fault: BlockError | undefined, line: number): boolean =>
    fault !== undefined && fault.tag.line <= line;
  let index = 0;
  for (const line of complaintLines) {
    while (isAtOrAbove(faults[index + 1], line)) index++;
    const fault = faults[index];
    if (fault) fatalFaults.add(fault);
  }
  return fatalFaults;
}

/** One file, as the rules see it. */
export class LintContext {
  /** The file with broken blocks read as they were meant, so that one missing tag does not cause dozens of findings. */
  readonly model: Model;
  /** The file as cupsd really reads it. This is `model` itself unless something had to be repaired. */
  readonly unrepairedModel: Model;
  readonly document: Document;
  readonly release: Release;
  readonly entries: EntryIndex;
  /** The access rules of each Location and Limit. */
  readonly blocks: AccessRules[] = [];
  readonly memo: Map<unknown, unknown> = new Map();
  /** True if cupsd reads the file without a fatal error. */
  readonly accepted: boolean;
  /** True if a tag is missing or unreadable, so that cupsd sees other blocks than the author meant. */
  readonly hasBrokenBlocks: boolean;
  readonly installation: InstallationFacts | undefined;
  readonly options: ContextOptions;
  /** The broken tags that make cupsd stop, on their own line or further down. */
  readonly fatalFaults: ReadonlySet<BlockError> = new Set();
  private readonly cupsdErrorsByKind: Map<CupsdError["kind"], CupsdError[]>;

  /** With `asRead`, broken blocks are not repaired. */
  constructor(exact: Model, options: ContextOptions = {}, asRead = false) {
    const { setup } = exact;
    const [document] = exact.documents;
    this.options = options;
    this.installation = options.installation;
    this.unrepairedModel = exact;
    this.document = document;
    this.release = setup.release;

    const needsRepair =
      !asRead && (exact.includeAborted || exact.documents.some(({ blockErrors }) => blockErrors.length > 0));
    this.model = needsRepair ? buildModel(document, setup, true) : exact;
    // A tag that only looks broken because of a template's markup will be whole when cupsd reads it.
    const allFaultsAreReal = document.blockErrors.every((fault) => this.isRealFault(fault));
    this.accepted = isAccepted(allFaultsAreReal ? exact : this.model);
    if (needsRepair && this.accepted) for (const complaint of this.model.cupsdErrors) complaint.fatal = false;
    if (needsRepair && !this.accepted) this.fatalFaults = findFatalFaults(exact, this.model);

    this.entries = indexEntries(this.model);
    for (const section of this.model.sections) if (section.rules?.section === section) this.blocks.push(section.rules);
    this.cupsdErrorsByKind = groupBy(this.model.cupsdErrors, ({ kind }) => kind);
    this.hasBrokenBlocks =
      !asRead && (document.blockErrors.length > 0 || this.cupsdErrorsOf("keyword").some(isUnreadTag));
  }

  /** A context for the server that really runs, where cupsd starts in spite of broken blocks. */
  asRead(): LintContext {
    return new LintContext(this.unrepairedModel, this.options, true);
  }

  /** A context for one rendering of this template. */
  forRendering(text: string, markupByValue: MarkupByValue): LintContext {
    const document = openDocument({ text, encoding: this.document.encoding, binary: this.document.binary });
    document.sourceOfLine = this.document.sourceOfLine;
    return new LintContext(buildModel(document, this.unrepairedModel.setup), { ...this.options, markupByValue });
  }

  cupsdErrorsOf(kind: CupsdError["kind"]): readonly CupsdError[] {
    return this.cupsdErrorsByKind.get(kind) ?? [];
  }

  get server(): Server {
    return assumedServerOf(this.model);
  }

  /** The number of the template branch that a line is in, or 0 outside every branch. */
  branchOf(line: number): number {
    if (!this.document.template) return 0;
    return memoize(this, findBranchOfEachLine)[line - 1] ?? 0;
  }

  /** False for a broken tag that may be whole once rendered: it is in a branch of a template, or has a placeholder. */
  isRealFault({ tag }: BlockError): boolean {
    return this.branchOf(tag.line) === 0 && !tag.args.some((arg) => arg.placeholder);
  }

  sameBranch(a: Statement, b: Statement): boolean {
    return this.branchOf(a.node.line) === this.branchOf(b.node.line);
  }

  /** True if cupsd reads a block as it is written. Otherwise its intent is unknown, and rules about intent skip it. */
  isReadAsWritten(rules: AccessRules | undefined): boolean {
    return !rules || !memoize(this, findMisreadBlocks).has(rules.section);
  }
}
