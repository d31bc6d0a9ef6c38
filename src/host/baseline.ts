import { dirname, relative } from "node:path";
import { FORMAT_VERSION } from "../json/config-json.js";
import type { Diagnostic, Severity } from "../lint/diagnostic.js";
import { digest } from "../lint/reporters/fingerprints.js";
import { causes, type FileReport, inertJson } from "../lint/reporters/reporter.js";
import { groupBy } from "../text/collections.js";
import { LIMITS } from "../text/limits.js";
import { fold, wordsOf } from "../text/words.js";
import { writeJsonFile } from "./own-file.js";
import { withForwardSlashes } from "./paths.js";
import { readBytes } from "./read-file.js";
import { about } from "./system.js";

interface Known {
  file: string;
  rule: string;
  severity: Severity;
  fingerprint: string;
  count: number;
}

function keyOf({ file, rule, severity, fingerprint }: Known): string {
  return [file, rule, severity, fingerprint].join("\0");
}

/** Findings that a team knows of and will mend later. It holds no text of a config, which may have passwords. */
export class Baseline {
  hidden = 0;
  private readonly path: string;
  private readonly known = new Map<string, Known>();

  constructor(path: string) {
    this.path = path;
  }

  static async read(path: string): Promise<Baseline> {
    const [{ JsonDocument }, { validateBaseline }] = await Promise.all([
      import("../json/json-document.js"),
      import("../json/validators/baseline.js"),
    ]);
    const source = readBytes(path, LIMITS.jsonBytes);
    const { findings } = about(path, () => new JsonDocument(source).validated<{ findings: Known[] }>(validateBaseline));
    const baseline = new Baseline(path);
    for (const finding of findings) baseline.known.set(keyOf(finding), finding);
    return baseline;
  }

  record(report: FileReport): void {
    for (const [key, alike] of groupBy(
      causes(report).map((one) => this.entryFor(report, one)),
      keyOf,
    )) {
      // The file may come once for each of several releases.
      const count = Math.max(alike.length, this.known.get(key)?.count ?? 0);
      this.known.set(key, { ...(alike[0] as Known), count });
    }
  }

  /** Returns how many findings it holds. */
  write(): number {
    const findings = [...this.known].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, finding]) => finding);
    writeJsonFile(this.path, `${inertJson({ formatVersion: FORMAT_VERSION, findings }, 2)}\n`);
    return findings.reduce((sum, { count }) => sum + count, 0);
  }

  /** What follows from a known finding goes with it. */
  withoutKnown(report: FileReport): FileReport {
    const met = new Map<string, number>();
    const isNew = (diagnostic: Diagnostic): boolean => {
      const key = keyOf(this.entryFor(report, diagnostic));
      met.set(key, (met.get(key) ?? 0) + 1);
      return (met.get(key) ?? 0) > (this.known.get(key)?.count ?? 0);
    };
    const own = report.diagnostics.filter(({ causedBy }) => causedBy === undefined);
    const fresh = new Set(own.filter(isNew));
    const lines = new Set([...fresh].map(({ line }) => line));
    this.hidden += own.length - fresh.size;
    return {
      ...report,
      diagnostics: report.diagnostics.filter((one) => fresh.has(one) || lines.has(one.causedBy ?? 0)),
    };
  }

  /** Neither a line's number nor its layout goes in, so a finding stays known after a move or a format. */
  private entryFor(report: FileReport, { file, rule, severity, line }: Diagnostic): Known {
    const text = report.lineText(line, file);
    // A finding on the file as a whole sits on whatever line comes first.
    const isPlaceless = rule === "missing-listener" || rule === "not-a-config";
    const words = isPlaceless ? [] : wordsOf(fold(text.replace(/(?<!^\s*|\\)#.*/, ""))).map((word) => word.text);
    const name = withForwardSlashes(relative(dirname(this.path), file ?? report.file));
    return { file: name, rule, severity, fingerprint: digest(words.join(" ")), count: 1 };
  }
}
