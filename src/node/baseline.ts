// A baseline lists findings that a team knows of, so that lint reports only new ones. A finding is known by its file,
// rule, severity, block and the words of its line. For an exposure the entry also records who gets through, so that
// adding "Allow all" to a block that was open to one subnet is a new finding.

import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { findRelease, type Release } from "../config/catalog/releases/releases.js";
import { loadJsonDocument, loadValidator } from "../json/load-reader.js";
import type { Diagnostic, Severity } from "../lint/diagnostic.js";
import { type ExposureRecord, isRecordedExposure } from "../lint/engine/exposure-records.js";
import type { Identified } from "../lint/engine/finding-identity.js";
import { isPrimary, withoutOrphans } from "../lint/engine/overlaps.js";
import { isCustomRuleName } from "../lint/engine/rule.js";
import { digest } from "../lint/reporters/fingerprints.js";
import { opensServer, ruleOf } from "../lint/reporters/priority.js";
import { type FileReport, inertJson, primaryFindings } from "../lint/reporters/reporter.js";
import { append, groupBy, unique } from "../util/collections.js";
import { plural } from "../util/english.js";
import { commandForMessage, truncate } from "../util/escape.js";
import { LIMITS } from "../util/limits.js";
import { asciiLower, wordsOf } from "../util/words.js";
import { exposureRecordsOfLabels } from "./baseline-labels.js";
import { inRealFolder, withForwardSlashes } from "./io/paths.js";
import { readBytes } from "./io/read-file.js";
import { withPathInErrors } from "./io/system.js";
import { writeJsonFile } from "./io/write/own-file.js";

const BASELINE_VERSION = 3;
const MOST_STALE_LISTED = 3;

/** One entry of the stored file. */
interface BaselineEntry {
  file: string;
  rule: string;
  severity: Severity;
  /** For whoever reviews the baseline. It is never compared. */
  message?: string;
  /** A digest of the words of the line. */
  fingerprint: string;
  /** A digest of the tags around the line. Version 1 has none. */
  block?: string;
  /** Who gets through. Undefined in an entry of an older version that did not record it. */
  open?: ExposureRecord[];
  /** In version 2, in place of `open`. */
  admits?: string[];
  /** How many such findings are known. */
  count: number;
}

function keyOf({ file, rule, severity, fingerprint }: BaselineEntry): string {
  return [file, rule, severity, fingerprint].join("\0");
}

/** The key under which entries are merged: all but their message and count. */
function contentKey(entry: BaselineEntry): string {
  return JSON.stringify({ ...entry, message: undefined, count: 0 });
}

/** An exposure that has narrowed is still known. One that lets anybody new do anything is not. */
function covers(known: BaselineEntry, found: BaselineEntry, release: Release): boolean {
  const { block = found.block, open } = known;
  if (block !== found.block) return false;
  return !open || (found.open ?? []).every((exposure) => isRecordedExposure(open, exposure, release));
}

function withoutIdentity({ identity: _, ...diagnostic }: Identified): Diagnostic {
  return diagnostic;
}

export class Baseline {
  private hiddenCount = 0;
  private isCurrentVersion = true;
  /** An exposure was hidden by an entry of an older version, which does not record exactly who gets through. */
  private mayHideWiderAccess = false;
  /** The entries, by keyOf. */
  private readonly known = new Map<string, BaselineEntry[]>();
  private readonly matched = new Set<BaselineEntry>();
  private readonly linted = new Set<string>();

  constructor(private readonly path: string) {}

  static async read(path: string): Promise<Baseline> {
    const [JsonDocument, validate] = await Promise.all([loadJsonDocument(), loadValidator("baseline")]);
    const source = readBytes(path, LIMITS.jsonBytes);
    const { findings, formatVersion } = withPathInErrors(path, () =>
      new JsonDocument(source).validated<{ findings: BaselineEntry[]; formatVersion: number }>(
        validate,
        BASELINE_VERSION,
      ),
    );
    const baseline = new Baseline(path);
    baseline.isCurrentVersion = formatVersion === BASELINE_VERSION;
    for (const finding of findings) {
      let open = finding.open ?? (finding.admits && exposureRecordsOfLabels(finding.admits));
      // In the current version, an entry without `open` says that nobody gets through.
      if (baseline.isCurrentVersion) open ??= [];
      append(baseline.known, keyOf(finding), { ...finding, open });
    }
    return baseline;
  }

  record(report: FileReport): void {
    const entries = primaryFindings(report).map((one) => this.entryFor(report, one));
    for (const alike of groupBy(entries, contentKey).values()) {
      const [entry] = alike;
      // The file may come once for each of several releases.
      const earlier = this.known.get(keyOf(entry))?.find((one) => contentKey(one) === contentKey(entry));
      if (earlier) earlier.count = Math.max(earlier.count, alike.length);
      else append(this.known, keyOf(entry), { ...entry, count: alike.length });
    }
  }

  /** Writes the file, and returns how many findings it holds. */
  async write(): Promise<number> {
    const findings = [...this.known].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, entries]) => entries);

    await writeJsonFile(this.path, `${inertJson({ formatVersion: BASELINE_VERSION, findings }, 2)}\n`, "baseline");
    return findings.reduce((sum, { count }) => sum + count, 0);
  }

  /** The report without the known findings, and without those that follow from them. */
  withoutKnown(report: FileReport): FileReport {
    const timesMatched = new Map<BaselineEntry, number>();
    const isUsedUp = (entry: BaselineEntry): boolean => (timesMatched.get(entry) ?? 0) >= entry.count;
    const fresh = new Set<Diagnostic>();
    for (const diagnostic of report.diagnostics.filter(isPrimary)) {
      const entry = this.findEntry(report, diagnostic, isUsedUp);
      if (!entry) {
        fresh.add(diagnostic);
        continue;
      }
      timesMatched.set(entry, (timesMatched.get(entry) ?? 0) + 1);
      this.matched.add(entry);
      this.hiddenCount++;
      if (!this.isCurrentVersion && opensServer(diagnostic)) this.mayHideWiderAccess = true;
    }
    this.linted.add(this.nameOf(report.file));
    const notKnown = report.diagnostics.filter((diagnostic) => fresh.has(diagnostic) || !isPrimary(diagnostic));
    return { ...report, diagnostics: withoutOrphans(notKnown, [...fresh]).map(withoutIdentity) };
  }

  /** The messages for the user after a run. `customRules` are the names of those that ran. */
  remarks(customRules: readonly string[] = []): string[] {
    const remarks: string[] = [];
    const stale = this.describeStaleEntries(customRules);
    if (this.hiddenCount > 0) remarks.push(`Left out ${plural(this.hiddenCount, "known finding")} of the baseline.`);
    if (stale.length > 0) {
      const listed = stale.slice(0, MOST_STALE_LISTED);
      if (stale.length > listed.length) listed.push(`and ${stale.length - listed.length} more`);
      remarks.push(`The baseline has entries that match nothing now: ${listed.join("; ")}.`);
    }
    if (this.mayHideWiderAccess)
      remarks.push(
        "This baseline does not record exactly which clients an open block allows to do what, so it could hide wider access.",
      );
    if (stale.length > 0 || this.mayHideWiderAccess)
      remarks.push(`Write it again with --write-baseline ${commandForMessage(this.path)}.`);
    return remarks;
  }

  /** The entries that matched nothing. One for a file that was not linted, or a rule that did not run, may be valid. */
  private describeStaleEntries(customRules: readonly string[]): string[] {
    const hasRun = (rule: string): boolean => !isCustomRuleName(rule) || customRules.includes(rule);
    const isGone = (file: string): boolean => !existsSync(join(dirname(inRealFolder(this.path)), file));
    const unmatched = [...this.known.values()].flat().filter((entry) => !this.matched.has(entry) && hasRun(entry.rule));
    const stale = unmatched.filter(({ file }) => this.linted.has(file) || isGone(file));
    return unique(
      stale.map(({ file, rule }) => `${truncate(rule)} in ${truncate(file)}${isGone(file) ? ", which is gone" : ""}`),
    );
  }

  private findEntry(
    report: FileReport,
    diagnostic: Diagnostic,
    isUsedUp: (entry: BaselineEntry) => boolean,
  ): BaselineEntry | undefined {
    const found = this.entryFor(report, diagnostic);
    // Version 1 named a file by the path as it was given, links and all.
    const givenName = withForwardSlashes(relative(dirname(this.path), diagnostic.file ?? report.file));
    const entries = unique([found.file, givenName]).flatMap((file) => this.known.get(keyOf({ ...found, file })) ?? []);
    // Older baselines do not distinguish one task's expectation from another's.
    const forms = diagnostic.request ? [found, this.entryFor(report, diagnostic, false)] : [found];
    const release = findRelease(report.cups);
    return entries.find((entry) => !isUsedUp(entry) && forms.some((form) => covers(entry, form, release)));
  }

  /** A file's name in the baseline: its real path, relative to the baseline's folder. */
  private nameOf(path: string): string {
    return withForwardSlashes(relative(dirname(inRealFolder(this.path)), inRealFolder(path)));
  }

  /** Neither a line's number nor its layout goes in, so a finding stays known after a move or a format. */
  private entryFor(report: FileReport, diagnostic: Identified, withExpectKey = true): BaselineEntry {
    const { file, rule, severity, message, line, identity } = diagnostic;
    const { block = [], key, exposures, isFileWide = ruleOf(diagnostic)?.isFileWide } = identity ?? {};
    const text = isFileWide ? "" : asciiLower(report.lineText(line, file).replace(/(?<!^\s*|\\)#.*/, ""));
    const words = wordsOf(text).map((word) => word.text);
    return {
      file: this.nameOf(file ?? report.file),
      rule,
      severity,
      message,
      fingerprint: digest(words.join(" ")),
      block: digest([...block, ...(withExpectKey && key ? [key] : [])].join("\n")),
      open: exposures,
      count: 1,
    };
  }
}
