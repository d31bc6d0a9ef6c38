import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { findRelease, type Release } from "../config/catalog/releases/releases.js";
import { loadJsonDocument, loadValidator } from "../json/load-reader.js";
import type { Diagnostic, Severity } from "../lint/diagnostic.js";
import { type ExposureRecord, isRecordedExposure } from "../lint/engine/exposure-records.js";
import type { Identified } from "../lint/engine/finding-identity.js";
import { digest } from "../lint/reporters/fingerprints.js";
import { opensServer, ruleOf } from "../lint/reporters/priority.js";
import { causes, type FileReport, inertJson } from "../lint/reporters/reporter.js";
import { append, groupBy, unique } from "../util/collections.js";
import { LIMITS } from "../util/limits.js";
import { asciiLower, commandLine, plural, truncate, wordsOf } from "../util/words.js";
import { exposureRecordsOfLabels } from "./baseline-labels.js";
import { inRealFolder, withForwardSlashes } from "./io/paths.js";
import { readBytes } from "./io/read-file.js";
import { about } from "./io/system.js";
import { writeJsonFile } from "./io/write/own-file.js";

const BASELINE_VERSION = 3;

interface Known {
  file: string;
  rule: string;
  severity: Severity;
  /** For whoever reviews the baseline. It is never compared. */
  message?: string;
  fingerprint: string;
  /** Version 1 has none. */
  block?: string;
  open?: ExposureRecord[];
  /** In version 2, in place of `open`. */
  admits?: string[];
  count: number;
}

function keyOf({ file, rule, severity, fingerprint }: Known): string {
  return [file, rule, severity, fingerprint].join("\0");
}

/** A hole that has narrowed is still known. One that lets anybody new do anything is not. */
function covers(known: Known, found: Known, release: Release): boolean {
  const { block = found.block, open } = known;
  return block === found.block && (!open || (found.open ?? []).every((one) => isRecordedExposure(open, one, release)));
}

function withoutIdentity({ identity: _, ...diagnostic }: Identified): Diagnostic {
  return diagnostic;
}

/** Findings that a team knows of and will fix later. Of a config it holds the messages, and whom a hole lets do what. */
export class Baseline {
  private hidden = 0;
  private isExact = true;
  private hidesHoleBlindly = false;
  private readonly known = new Map<string, Known[]>();
  private readonly matched = new Set<Known>();
  private readonly linted = new Set<string>();

  constructor(private readonly path: string) {}

  static async read(path: string): Promise<Baseline> {
    const [JsonDocument, validate] = await Promise.all([loadJsonDocument(), loadValidator("baseline")]);
    const source = readBytes(path, LIMITS.jsonBytes);
    const { findings, formatVersion } = about(path, () =>
      new JsonDocument(source).validated<{ findings: Known[]; formatVersion: number }>(validate, BASELINE_VERSION),
    );
    const baseline = new Baseline(path);
    baseline.isExact = formatVersion === BASELINE_VERSION;
    for (const finding of findings) {
      const none = baseline.isExact ? [] : undefined;
      const open = finding.open ?? (finding.admits ? exposureRecordsOfLabels(finding.admits) : none);
      append(baseline.known, keyOf(finding), { ...finding, open });
    }
    return baseline;
  }

  record(report: FileReport): void {
    const entries = causes(report).map((one) => this.entryFor(report, one));
    const wholeKey = (entry: Known): string => JSON.stringify({ ...entry, message: undefined, count: 0 });
    for (const alike of groupBy(entries, wholeKey).values()) {
      const [entry] = alike;
      // The file may come once for each of several releases.
      const earlier = this.known.get(keyOf(entry))?.find((one) => wholeKey(one) === wholeKey(entry));
      if (earlier) earlier.count = Math.max(earlier.count, alike.length);
      else append(this.known, keyOf(entry), { ...entry, count: alike.length });
    }
  }

  /** Returns how many findings it holds. */
  async write(): Promise<number> {
    const findings = [...this.known].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, entries]) => entries);

    await writeJsonFile(this.path, `${inertJson({ formatVersion: BASELINE_VERSION, findings }, 2)}\n`, "baseline");
    return findings.reduce((sum, { count }) => sum + count, 0);
  }

  /** What follows from a known finding goes with it. */
  withoutKnown(report: FileReport): FileReport {
    const met = new Map<Known, number>();
    const release = findRelease(report.cups);
    const isNew = (diagnostic: Diagnostic): boolean => {
      const found = this.entryFor(report, diagnostic);
      // Version 1 named a file by the path as it was given, links and all.
      const given = withForwardSlashes(relative(dirname(this.path), diagnostic.file ?? report.file));
      const entries = unique([found.file, given]).flatMap((file) => this.known.get(keyOf({ ...found, file })) ?? []);
      // Older baselines do not tell one task's expectation from another's.
      const forms = [found, ...(diagnostic.request ? [this.entryFor(report, diagnostic, false)] : [])];
      const known = entries.find(
        (one) => forms.some((form) => covers(one, form, release)) && (met.get(one) ?? 0) < one.count,
      );
      if (!known) return true;
      met.set(known, (met.get(known) ?? 0) + 1);
      this.matched.add(known);
      this.hidesHoleBlindly ||= !this.isExact && opensServer(diagnostic);
      return false;
    };
    const own = report.diagnostics.filter(({ causedBy }) => causedBy === undefined);
    const fresh = new Set(own.filter(isNew));
    const lines = new Set([...fresh].map(({ line }) => line));
    this.hidden += own.length - fresh.size;
    this.linted.add(this.nameOf(report.file));
    const kept = report.diagnostics.filter((one) => fresh.has(one) || lines.has(one.causedBy ?? 0));
    return { ...report, diagnostics: kept.map(withoutIdentity) };
  }

  /** For the user, after the run. An entry for a file that exists and was not linted says nothing. */
  remarks(): string[] {
    const isGone = (file: string): boolean => !existsSync(join(dirname(inRealFolder(this.path)), file));
    const stale = [...this.known.values()]
      .flat()
      .filter((one) => !this.matched.has(one) && (this.linted.has(one.file) || isGone(one.file)));
    const names = unique(
      stale.map(({ file, rule }) => `${truncate(rule)} in ${truncate(file)}${isGone(file) ? ", which is gone" : ""}`),
    );
    const again = `Write it again with --write-baseline ${commandLine(this.path)}.`;
    return [
      this.hidden > 0 && `Left out ${plural(this.hidden, "known finding")} of the baseline.`,
      stale.length > 0 &&
        `The baseline has entries that match nothing now: ${names.slice(0, 3).join("; ")}${names.length > 3 ? `; and ${names.length - 3} more` : ""}.`,
      this.hidesHoleBlindly &&
        "This baseline does not record exactly which clients an open block allows to do what, so it could hide wider access.",
      (stale.length > 0 || this.hidesHoleBlindly) && again,
    ].filter((remark) => typeof remark === "string");
  }

  private nameOf(path: string): string {
    return withForwardSlashes(relative(dirname(inRealFolder(this.path)), inRealFolder(path)));
  }

  /** Neither a line's number nor its layout goes in, so a finding stays known after a move or a format. */
  private entryFor(report: FileReport, diagnostic: Identified, withKey = true): Known {
    const { file, rule, severity, message, line, identity } = diagnostic;
    const { block = [], key, openings, isPlaceless = ruleOf(diagnostic)?.isPlaceless } = identity ?? {};
    const text = isPlaceless ? "" : asciiLower(report.lineText(line, file).replace(/(?<!^\s*|\\)#.*/, ""));
    const words = wordsOf(text).map((word) => word.text);
    return {
      file: this.nameOf(file ?? report.file),
      rule,
      severity,
      message,
      fingerprint: digest(words.join(" ")),
      block: digest([...block, ...(withKey && key ? [key] : [])].join("\n")),
      open: openings,
      count: 1,
    };
  }
}
