import type { Server } from "../../access/decide/server/server.js";
import { assumedServerOf } from "../../access/matrix/core/assumptions.js";
import type { Expectations } from "../../access/matrix/expect/expectations.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import { type Document, openDocument } from "../../config/model/document.js";
import { type AccessRules, type Complaint, isAccepted, type Model, type Section } from "../../config/model/model.js";
import type { Queues } from "../../config/model/queues.js";
import { buildModel } from "../../config/model/read/build.js";
import type { Statement } from "../../config/model/statements.js";
import type { Fault } from "../../config/syntax/faults.js";
import { branchTracker } from "../../config/syntax/template.js";
import { tokensOf } from "../../config/syntax/tree.js";
import { groupBy } from "../../util/collections.js";
import { type EntryIndex, indexEntries } from "./entry-index.js";

/** The facts about an installed server that some file rules use to be more precise. */
export interface InstallationFacts {
  /** systemd starts cupsd with -l, so it exits when idle. */
  startsOnDemand: boolean;
  /** The queues in the ServerRoot that `model` names. Undefined if their files cannot be read. */
  readQueues(model: Model): Queues | undefined;
}

/** What is known besides the file. */
export interface ContextOptions {
  installation?: InstallationFacts;
  expect?: Expectations;
  /** Have each finding say in which block it is and whom it admits, for a baseline. */
  identify?: boolean;
}

/** What the rules look at. */
export class LintContext {
  /** With broken blocks read as they were meant. */
  readonly model: Model;
  readonly document: Document;
  readonly release: Release;
  readonly entries: EntryIndex;
  /** The terms of each Location and Limit. */
  readonly blocks: AccessRules[] = [];
  readonly memo: Map<unknown, unknown> = new Map();
  readonly accepted: boolean;
  /** As cupsd really reads it. The same as `model` unless something had to be repaired. */
  readonly exact: Model;
  readonly hasBrokenBlocks: boolean;
  /** The machine that the file is on. Only doctor gives it. */
  readonly installation: InstallationFacts | undefined;
  readonly options: ContextOptions;

  /** The faults that make cupsd stop, there or further down. */
  readonly fatalFaults: Set<Fault> = new Set();
  private readonly complaintsByKind: Map<Complaint["kind"], Complaint[]>;
  private branches: number[] | undefined;
  private damaged: Set<Section | undefined> | undefined;

  /** With `asRead`, broken blocks stay as cupsd reads them. */
  constructor(exact: Model, surroundings: ContextOptions = {}, asRead = false) {
    const { setup } = exact;
    const [document] = exact.documents;
    this.options = surroundings;
    this.installation = surroundings.installation;

    const needsRepair = !asRead && (exact.cutShort || exact.documents.some(({ faults }) => faults.length > 0));
    this.model = needsRepair ? buildModel(document, setup, true) : exact;
    this.exact = exact;
    this.document = document;
    this.release = setup.release;
    this.accepted = isAccepted(document.faults.every((fault) => this.isLiteral(fault)) ? exact : this.model);
    if (needsRepair) this.shareOutBlame(exact);
    this.entries = indexEntries(this.model);
    for (const section of this.model.sections) if (section.rules?.section === section) this.blocks.push(section.rules);
    this.complaintsByKind = groupBy(this.model.complaints, ({ kind }) => kind);
    // cupsd skips a Limit at the top level with all its lines, and sees the other blocks as they are.
    const lost = ({ statement, section }: Complaint): boolean =>
      (section.place === "top" ? /^\W*<\/?(?:Location|Policy)/i : /^\W*<\/?(?:Location|Policy|Limit)/i).test(
        statement?.keyword ?? "",
      );
    this.hasBrokenBlocks = !asRead && (document.faults.length > 0 || this.complaints("keyword").some(lost));
  }

  /** The server that really runs, where cupsd starts in spite of broken blocks. */
  asRead(): LintContext {
    return new LintContext(this.exact, this.options, true);
  }

  /** For a rendering of this template. */
  withText(text: string): LintContext {
    const document = openDocument({ text, encoding: this.document.encoding, binary: this.document.binary });
    document.lineInDeploymentFile = this.document.lineInDeploymentFile;
    return new LintContext(buildModel(document, this.exact.setup), this.options);
  }

  complaints(kind: Complaint["kind"]): readonly Complaint[] {
    return this.complaintsByKind.get(kind) ?? [];
  }

  get server(): Server {
    return assumedServerOf(this.model);
  }

  /** 0 outside every branch of a template. */
  branchOf(line: number): number {
    if (!this.document.template) return 0;
    if (!this.branches) {
      const branchAt = branchTracker(this.document.text);
      this.branches = this.document.lines.map((node) => branchAt(tokensOf(node)[0]?.start ?? node.start));
    }
    return this.branches[line - 1] ?? 0;
  }

  /** In a template, each branch may hold its own tag for one block, and a placeholder may hold anything. */
  isLiteral({ tag }: Fault): boolean {
    return this.branchOf(tag.line) === 0 && !tag.args.some((arg) => arg.placeholder);
  }

  sameBranch(a: Statement, b: Statement): boolean {
    return this.branchOf(a.node.line) === this.branchOf(b.node.line);
  }

  /** Whether cupsd reads a block as it is written. If not, that is the one finding that the block needs. */
  isSound(rules: AccessRules | undefined): boolean {
    this.damaged ??= this.findDamaged();
    return !rules || !this.damaged.has(rules.section);
  }

  private findDamaged(): Set<Section | undefined> {
    const damaged = new Set<Section | undefined>();
    for (const { value, issues, section } of this.entries.flawed)
      if (!value || issues.some(({ equivalent }) => !equivalent)) damaged.add(section.rules?.section);
    for (const { targets, rules } of this.model.sections)
      if (targets.length > 0 && targets.every(({ code }) => code === undefined)) damaged.add(rules?.section);
    return damaged;
  }

  private shareOutBlame(exact: Model): void {
    const { complaints } = this.model;
    if (this.accepted) {
      for (const complaint of complaints) complaint.fatal = false;
      return;
    }
    const explained = new Set(complaints.filter(({ fatal }) => fatal).map(({ statement }) => statement?.node));
    const faults = [...this.document.faults].sort((a, b) => a.tag.line - b.tag.line);
    const unexplained = exact.complaints.filter(({ fatal, statement }) => fatal && !explained.has(statement?.node));
    const lines = unexplained.map(({ kind, statement }) =>
      kind === "unclosed" || !statement ? Infinity : statement.node.line,
    );
    let last = 0;
    for (const line of lines.sort((a, b) => (a === b ? 0 : a - b))) {
      while ((faults[last + 1]?.tag.line ?? Number.NaN) <= line) last++;
      const fault = faults[last];
      if (fault) this.fatalFaults.add(fault);
    }
  }
}
