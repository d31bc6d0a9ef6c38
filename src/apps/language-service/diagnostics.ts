import {
  DiagnosticSeverity,
  DiagnosticTag,
  type Diagnostic as LspDiagnostic,
  type Range,
} from "vscode-languageserver-types";
import type { Diagnostic } from "../../lint/diagnostic.js";
import { isPrimary } from "../../lint/engine/overlaps.js";
import { lint } from "../../lint/lint.js";
import { escapeControls } from "../../util/escape.js";
import type { Analysis } from "./analysis.js";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
} as const;

const TAGS: Readonly<Record<string, DiagnosticTag[]>> = {
  "deprecated-directive": [DiagnosticTag.Deprecated],
  "overridden-directive": [DiagnosticTag.Unnecessary],
  "duplicate-line": [DiagnosticTag.Unnecessary],
};

const FILE_START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export function toLsp({ rule, severity, message, line, column, endLine, endColumn }: Diagnostic): LspDiagnostic {
  const range = {
    start: { line: line - 1, character: column - 1 },
    end: { line: endLine - 1, character: endColumn - 1 },
  };
  return { range, severity: SEVERITIES[severity], code: rule, source: "cupsconf", message, tags: TAGS[rule] };
}

export function failure(message: string): LspDiagnostic {
  return { range: FILE_START, severity: DiagnosticSeverity.Error, source: "cupsconf", message };
}

/** The findings to show in the document itself, as opposed to the files that it includes. */
export function ownFindings({ result }: Analysis): Diagnostic[] {
  return result.diagnostics.filter(isPrimary).filter(({ file }) => file === undefined);
}

/** Editors take the byte-order mark off before the server sees the text, and put it back on saving. */
function hiddenBomFindings({ source, options }: Analysis): LspDiagnostic[] {
  const firstLine = /^.*/.exec(source.getText())?.[0] ?? "";
  const found = lint(`\ufeff${firstLine}`, { ...options, readInclude: undefined }).diagnostics.find(
    ({ rule }) => rule === "lookalike-character",
  );
  if (!found || firstLine.startsWith("\ufeff")) return [];
  const message = `${found.message} The editor hides it: save the file as UTF-8 without a BOM.`;
  return [{ ...toLsp(found), range: FILE_START, message }];
}

/** The findings of an included file are shown on the first Include line. */
export function diagnosticsOf(analysis: Analysis, savedWithBom: boolean): LspDiagnostic[] {
  const { model, document } = analysis.context;
  const include = model.settings.get("Include")?.find(({ statement }) => statement.document === document)
    ?.statement.node;
  const included = analysis.result.diagnostics
    .filter(isPrimary)
    .filter(({ file }) => file !== undefined)
    .map((diagnostic) => ({
      ...toLsp(diagnostic),
      range: include ? analysis.range({ start: include.start, end: include.end - include.eol.length }) : FILE_START,
      message: `${escapeControls(diagnostic.file ?? "")}:${diagnostic.line}: ${diagnostic.message}`,
    }));
  return [...(savedWithBom ? hiddenBomFindings(analysis) : []), ...ownFindings(analysis).map(toLsp), ...included];
}
