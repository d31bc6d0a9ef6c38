import { type Definition, findDirective, isReadAt, isSkippedSilently } from "../../catalog/directives/definitions.js";
import type { Place } from "../../catalog/facts.js";
import type { Block } from "../../syntax/tree.js";
import { readValue } from "../../values/read-value.js";
import { accepted, type Issue, misread, type ParsedValue, rejected } from "../../values/value.js";
import type { CupsdError, Entry, Model, Section } from "../model.js";
import { isFatalKind } from "../settings/effective.js";
import { hasPlaceholder, rangeOfValue, type Statement } from "../statements.js";

const NO_ISSUES: readonly Issue[] = [];

/** In a line with a placeholder, only the literal items of a list can be judged. */
function literalIssues(statement: Statement, { kind }: Definition, { issues }: ParsedValue): readonly Issue[] {
  if (kind !== "hosts" && kind !== "keywords" && kind !== "list") return NO_ISSUES;
  return issues.filter(({ part }) => part && !hasPlaceholder(statement, rangeOfValue(statement, part)));
}

/** One file's statements, and the steps that conf.c's read_* functions share. */
export class StatementCursor {
  /** read_cupsd_conf drops the result of reading an included file, so an error ends only that file. */
  private readonly included: boolean;
  /** The blocks whose opening tag cupsd did not take, each with the outermost such tag. */
  private readonly unrecognised = new Map<Block, Statement>();
  private position = 0;

  constructor(
    readonly model: Model,
    private readonly statements: readonly Statement[],
    included: boolean,
    private readonly keepGoing: boolean,
  ) {
    this.included = included;
  }

  next(): Statement | undefined {
    return this.statements[this.position++];
  }

  /**
   * Records an error that cupsd logs. `stops` says whether it is fatal under the default FatalErrors. `inParseVariable`
   * marks an error from parse_variable, which "FatalErrors unknown" also makes fatal.
   */
  logError(cupsdError: Omit<CupsdError, "fatal">, stops: boolean, inParseVariable = false): void {
    const { model } = this;
    const fatal = stops && (isFatalKind(model, "config") || (inParseVariable && isFatalKind(model, "unknown")));
    const { kind, statement, section, issue, word, other } = cupsdError;
    model.cupsdErrors.push({ kind, statement, section, issue, word, other, fatal: fatal && !this.included });
    if (fatal && this.included) {
      model.includeAborted = true;
      if (!this.keepGoing) this.position = this.statements.length;
    }
  }

  openSection(place: Place, open: Statement, parent: Section): Section {
    const section: Section = { place, open, close: null, parent, entries: [], sections: [], rules: null, targets: [] };
    parent.sections.push(section);
    this.model.sections.push(section);
    return section;
  }

  readEntry(statement: Statement, section: Section): Entry {
    const { model } = this;
    const found = findDirective(statement.keyword, model.release);
    const definition = found && isReadAt(found, model.kind, section.place) ? found : null;
    const entry: Entry = { statement, section, definition, value: undefined, issues: NO_ISSUES };
    section.entries.push(entry);
    model.entries.push(entry);
    if (!definition) {
      this.reportUnknownKeyword(statement, section, found);
      return entry;
    }
    const read =
      statement.value === null
        ? this.readMissingValue(definition, section)
        : model.values.read(definition, statement.value);
    if (statement.document.template && hasPlaceholder(statement)) {
      entry.issues = literalIssues(statement, definition, read);
    } else {
      entry.value = read.value;
      entry.issues = read.issues;
    }
    for (const issue of entry.issues) {
      if (issue.type !== "misread")
        this.logError(
          { kind: "value", statement, section, issue },
          this.stopsAt(issue, entry, definition),
          section.place === "top" && (!definition.onBadValue || statement.value === null),
        );
    }
    return entry;
  }

  private reportUnknownKeyword(statement: Statement, section: Section, found: Definition | undefined): void {
    const { model } = this;
    const { block, node } = statement;
    const other = block ? this.unrecognised.get(block) : undefined;
    const isCausedByTag = other && (node.type === "tag" || (found?.available && found.places[0] !== "top"));
    if (block && node === block.open) this.unrecognised.set(block, other ?? statement);
    for (const child of block && node === block.open ? block.children : []) {
      if (child.type === "block") this.unrecognised.set(child, other ?? statement);
    }
    const silent = found !== undefined && isSkippedSilently(found, model.kind, model.release);
    const stops = section.place !== "top" || (!silent && this.stopsAtUnknown());
    const cause = isCausedByTag ? other : undefined;
    this.logError({ kind: "keyword", statement, section, other: cause }, stops, section.place === "top");
  }

  private stopsAtUnknown(): boolean {
    const { traits } = this.model.release;
    const byRelease =
      this.model.kind === "cupsd.conf" ? traits.unknownDirectiveIsFatal : traits.unknownFilesDirectiveIsFatal;
    return byRelease || isFatalKind(this.model, "unknown");
  }

  private stopsAt(issue: Issue, { statement, section }: Entry, definition: Definition): boolean {
    if (issue.type !== "rejected") return false;
    if (section.place !== "top") return true;
    // A directive with code of its own is only recognised with a value. Without one it counts as unknown.
    if (definition.onBadValue)
      return statement.value === null ? this.stopsAtUnknown() : definition.onBadValue === "fatal";
    return this.model.kind === "cups-files.conf" || this.model.release.traits.badValueIsFatal;
  }

  private readMissingValue(definition: Definition, section: Section): ParsedValue {
    const { name, kind, whenEmpty, onBadValue } = definition;
    const { release } = this.model;
    if (whenEmpty === "") return accepted({ kind: "string", value: "" });
    const meant = whenEmpty === undefined ? undefined : readValue(whenEmpty, definition, release).value;
    if (meant) {
      const loosens = name === "DefaultEncryption" || name === "FatalErrors";
      return loosens ? misread(meant, `With no value this means ${whenEmpty}, not the default.`) : accepted(meant);
    }
    if (kind === "string" && !onBadValue && section.place === "top" && !release.traits.badValueIsFatal) {
      const message = `With no value this unsets ${name}, and stops CUPS 2.4.15 and later.`;
      return misread({ kind: "string", value: "" }, message);
    }
    return rejected(`${name} needs a value.`);
  }
}
