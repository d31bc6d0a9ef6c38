// The file of `lint --output`. It is written once, at the end, so a run that is killed leaves no half of a report.

import { isLintReport } from "../../lint/reporters/recognition.js";
import type { FileFailure, FileReport, Reporter } from "../../lint/reporters/reporter.js";
import { isFile, readBytes } from "../../node/io/read-file.js";
import { badOption, refusalError } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";
import { LIMITS } from "../../util/limits.js";
import { decode, toBytes } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import { fileReporterFor, type ReportFlags } from "./report.js";

const FORMATS_BY_EXTENSION: Readonly<Record<string, ReportFlags["format"]>> = {
  ".sarif": "sarif",
  ".json": "json",
  ".xml": "junit",
};

export function formatOfFileName(path: string): ReportFlags["format"] | undefined {
  return Object.entries(FORMATS_BY_EXTENSION).find(([extension]) => asciiLower(path).endsWith(extension))?.[1];
}

/** Only an empty file or an earlier report is replaced, so that `lint --output cupsd.conf` destroys nothing. */
function assertReplaceable(path: string, content: Uint8Array): void {
  const { text } = decode(content);
  if (text.trim() === "" || isLintReport(text)) return;
  throw refusalError(`${escapeControls(path)} exists and is not a report of cupsconf, so it was not replaced.`);
}

export class ReportFile {
  private readonly parts: string[];

  private constructor(
    private readonly path: string,
    private readonly reporter: Reporter,
  ) {
    this.parts = [reporter.start()];
  }

  /** Throws if the file must not be replaced, before --fix has changed anything. */
  static async open(path: string, flags: ReportFlags): Promise<ReportFile> {
    if (path === "") throw badOption("--output needs the name of a file.");
    if (isFile(path)) assertReplaceable(path, readBytes(path, LIMITS.jsonBytes));
    return new ReportFile(path, await fileReporterFor(flags));
  }

  add(report: FileReport): void {
    this.parts.push(this.reporter.file(report));
  }

  /** `more` holds further fields for JSON. */
  async write(failures: readonly FileFailure[], more?: object): Promise<void> {
    const { replaceFile } = await import("../../node/io/write/transaction.js");
    const text = this.parts.join("") + this.reporter.end(failures, more);
    await replaceFile(this.path, toBytes(text, "utf-8"), async (old) => assertReplaceable(this.path, old));
  }
}
