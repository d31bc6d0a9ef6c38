// Lints a config that steps have built, and puts each finding where its owner can act on it: at the line that wrote
// the fault, or else at the command after which the finding first appears.

import { withoutSecret } from "../../config/values/secrets.js";
import type { Diagnostic, LintResult } from "../../lint/diagnostic.js";
import type { LintContext } from "../../lint/engine/context.js";
import type { Rule } from "../../lint/engine/rule.js";
import { type LintOptions, lintContext, lintDecoded } from "../../lint/lint.js";
import { ruleOf } from "../../lint/reporters/priority.js";
import { FILE_RULES } from "../../lint/rules/file-rules.js";
import { getOrInsert } from "../../util/collections.js";
import type { Span } from "../../util/edit.js";
import { quote } from "../../util/escape.js";
import { LineIndex } from "../../util/positions.js";
import { decode } from "../../util/source.js";
import type { DeployedConfig, DeployedServer } from "../server.js";
import { type BuiltConfig, type ConfigText, renderConfig } from "../target/built-config.js";
import { type FileLine, lineIdentity } from "../target/file-lines.js";
import type { FileVersion } from "../target/file-version.js";
import { optionsForBuilt } from "./config-options.js";

/** A finding in a file of the repository. It has no edits, since a deployment file is never written. */
export interface PlacedFinding {
  path: string;
  diagnostic: Diagnostic;
}

export interface BuiltConfigResult extends Omit<LintResult, "diagnostics"> {
  findings: PlacedFinding[];
  /** The origins of the suppression comments that are part of the config, and count only inside it. */
  ownSuppressions: number[];
}

interface LintedVersion {
  text: ConfigText;
  result: LintResult;
  findingKeys: Set<string>;
  lineIdentities: Set<string>;
}

/** Appending a setting is the usual way to change one of the default file, whose own line is then meant to lose. */
const EXPECTED_IN_DEFAULT_FILE = ["overridden-directive", "duplicate-line", "duplicate-block"];

/** Identifies a finding through the versions of a file, in which its line moves. */
function findingKey(diagnostic: Diagnostic, { lines }: ConfigText): string {
  const line = ruleOf(diagnostic)?.isFileWide ? undefined : lines[diagnostic.line - 1];
  const { rule, severity, expectation } = diagnostic;
  return JSON.stringify([rule, severity, expectation, line && lineIdentity(line).trimEnd()]);
}

/** True if lines other than a finding's own may cause it. */
function dependsOnOtherLines(diagnostic: Diagnostic): boolean {
  const group = ruleOf(diagnostic)?.group;
  return group === "server" || group === "access" || diagnostic.expectation !== undefined;
}

class BuiltConfigLinter {
  private readonly linted = new Map<FileVersion, LintedVersion>();
  private readonly built: BuiltConfig;
  private readonly history: FileVersion[];
  readonly final: LintedVersion;
  private readonly index: LineIndex;

  constructor(
    private readonly server: DeployedServer,
    private readonly config: DeployedConfig,
    private readonly options: LintOptions,
  ) {
    this.built = config.built as BuiltConfig;
    this.history = this.built.version.history();
    this.final = this.lint(this.built.version);
    this.index = new LineIndex(this.final.text.mapped.text);
  }

  /** Gives a finding its position in the repository. Undefined for one that the steps have not caused. */
  place(diagnostic: Diagnostic): PlacedFinding | undefined {
    const line = this.final.text.lines[diagnostic.line - 1];
    const isOnDefaultLine = line === undefined || line.defaultLine !== undefined;
    if (isOnDefaultLine && EXPECTED_IN_DEFAULT_FILE.includes(diagnostic.rule)) return undefined;
    if (!isOnDefaultLine && !dependsOnOtherLines(diagnostic))
      return this.built.isMerged ? undefined : this.atLine(diagnostic, line);
    const first = this.firstVersionWith(diagnostic);
    const cause = this.history[first] as FileVersion;
    if (first === 0 && (isOnDefaultLine || this.built.isMerged)) return this.ofStartingFile(diagnostic);
    if (!isOnDefaultLine && (cause.origin === undefined || this.isWrittenWith(line, first)))
      return this.atLine(diagnostic, line);
    return this.atCommand(diagnostic, cause.origin ?? this.lastCommand());
  }

  private lint(version: FileVersion): LintedVersion {
    return getOrInsert(this.linted, version, () => {
      const text = renderConfig(this.built, version);
      const options = optionsForBuilt(this.server, this.config, text, this.options);
      const check = (context: LintContext): LintResult => lintContext(context, options.rules, this.rulesFor(version));
      const result = lintDecoded(decode(text.mapped.text), options, check);
      const findingKeys = new Set(result.diagnostics.map((diagnostic) => findingKey(diagnostic, text)));
      return { text, result, findingKeys, lineIdentities: new Set(text.lines.map(lineIdentity)) };
    });
  }

  /** An earlier version is linted only to see if it has a finding of the final one, so other rules need not run. */
  private rulesFor(version: FileVersion): readonly Rule[] {
    if (version === this.built.version) return FILE_RULES;
    return FILE_RULES.filter(({ name }) => this.final.result.diagnostics.some(({ rule }) => rule === name));
  }

  /** Bisects the history, as git bisect does, for the version with which a finding appears. */
  private firstVersionWith(diagnostic: Diagnostic): number {
    const key = findingKey(diagnostic, this.final.text);
    const hasFinding = (index: number): boolean => this.lint(this.history[index] as FileVersion).findingKeys.has(key);
    if (hasFinding(0)) return 0;
    let lastWithout = 0;
    let firstWith = this.history.length - 1;
    while (firstWith - lastWithout > 1) {
      const middle = Math.floor((lastWithout + firstWith) / 2);
      if (hasFinding(middle)) firstWith = middle;
      else lastWithout = middle;
    }
    return firstWith;
  }

  /**
   * True if the version at `index` added the line, or one of the appends just before it did. A script often writes one
   * block with several appends.
   */
  private isWrittenWith(line: FileLine, index: number): boolean {
    let start = index;
    while (this.history[start]?.isAppend && start > 1 && this.history[start - 1]?.repositoryPath === undefined) start--;
    const before = this.history[start - 1];
    return !before || !this.lint(before).lineIdentities.has(lineIdentity(line));
  }

  private lastCommand(): number {
    const { sources } = this.built;
    return this.history.findLast(({ origin }) => origin !== undefined)?.origin ?? sources.originOf(this.config.path);
  }

  /** Places a finding that the file had before any step. Only an unmet expectation is reported. */
  private ofStartingFile(diagnostic: Diagnostic): PlacedFinding | undefined {
    return diagnostic.expectation && !this.built.isMerged ? this.atCommand(diagnostic, this.lastCommand()) : undefined;
  }

  private atLine(diagnostic: Diagnostic, line: FileLine): PlacedFinding {
    const start = this.index.offsetAt(diagnostic);
    const end = this.index.offsetAt({ line: diagnostic.endLine, column: diagnostic.endColumn });
    const span = line.span ?? this.final.text.mapped.locate({ start, end });
    const { sources } = this.built;
    const marked = this.final.text.mapped.text.slice(start, end).trim();
    const isShown = line.span !== undefined || sources.lineText(sources.positionOf(span.start)).includes(marked);
    return this.atSpan(diagnostic, span, !isShown);
  }

  private atCommand(diagnostic: Diagnostic, origin: number): PlacedFinding {
    const { sources } = this.built;
    const position = sources.positionOf(origin);
    const restOfLine = sources
      .lineText(position)
      .slice(position.column - 1)
      .replace(/[\s\\;&]*$/, "");
    return this.atSpan(diagnostic, { start: origin, end: origin + restOfLine.length }, !ruleOf(diagnostic)?.isFileWide);
  }

  private atSpan(
    { fix: _fix, suggestion: _suggestion, ...finding }: Diagnostic,
    span: Span,
    showsResult: boolean,
  ): PlacedFinding {
    const { sources } = this.built;
    const { path, line, column } = sources.positionOf(span.start);
    const end = sources.positionOf(span.end);
    // The two ends of a word may come from different places, as when a variable gives its end.
    const lineLength = sources.lineText({ path, line }).length;
    const endsInLine = end.path === path && end.line === line;
    const resulting = this.final.text.lines[finding.line - 1]?.text.text ?? "";
    const notes = [
      showsResult &&
        `This is about the resulting line ${quote(withoutSecret(this.built.placeholders.reveal(resulting).trim()))}.`,
      /^-[neE]+ /.test(resulting) && "The echo of this shell writes its option into the file. Use printf.",
    ];
    const message = [finding.message, ...notes.filter(Boolean)].join(" ");
    const diagnostic = {
      ...finding,
      message,
      line,
      column,
      endLine: line,
      endColumn: endsInLine ? end.column : lineLength + 1,
    };
    return { path, diagnostic };
  }
}

/** `options` are those for the file that defines the server. */
export function lintBuiltConfig(
  server: DeployedServer,
  config: DeployedConfig,
  options: LintOptions,
): BuiltConfigResult {
  const linter = new BuiltConfigLinter(server, config, options);
  const { text, result } = linter.final;
  const placed = new Map(result.diagnostics.map((diagnostic) => [diagnostic, linter.place(diagnostic)]));
  const placedLines = new Map([...placed].map(([{ line }, finding]) => [line, finding?.diagnostic.line]));
  const findings = [...placed.values()].flatMap((finding) => finding ?? []);
  for (const { diagnostic } of findings)
    if (diagnostic.causedBy !== undefined) diagnostic.causedBy = placedLines.get(diagnostic.causedBy);
  const uncheckedInFragment =
    config.kind === "cupsd.conf" && config.isFragment
      ? ["who gets in, since it has only a part of a config. Lint the whole file for that."]
      : [];
  const unchecked = config.built?.isMerged ? [] : [...(result.unchecked ?? []), ...uncheckedInFragment];
  const ownSuppressions = [...text.mapped.text.matchAll(/#+\s*cupsconf-/g)].map(({ index }) =>
    text.mapped.originOf(index),
  );
  const { diagnostics: _, ...facts } = result;
  return { ...facts, unchecked, findings, ownSuppressions };
}
