import type { Severity } from "../diagnostic.js";
import { isCustomRuleName, type Rule } from "../engine/rule.js";
import type { RuleName } from "../rule-name.js";
import { exampleLines } from "../rules/examples.js";
import { fingerprinter } from "./fingerprints.js";
import type { FileReport, Reporter, ReporterOptions } from "./reporter.js";
import { findingsToShow, inertJson, jsonItems } from "./reporter.js";

const LEVELS: Readonly<Record<Severity, string>> = { error: "error", warning: "warning", info: "note" };

/** A path as a URI: relative if the path is, and otherwise a file: URI. A lone surrogate cannot be encoded, and is replaced. */
function artifact(file: string): { uri: string } {
  const [, drive = "", path = ""] = /^([A-Za-z]:(?=\/))?(.*)$/s.exec(file.replace(/\p{Cs}/gu, "\ufffd")) ?? [];
  const encoded = path.split("/").map(encodeURIComponent).join("/");
  if (!path.startsWith("/")) return { uri: encoded };
  return { uri: drive ? `file:///${drive}${encoded}` : `file://${encoded}` };
}

/** In a SARIF message, single braces make a placeholder. */
function escapeBraces(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}

/** In SARIF's plain text, brackets make a link if parentheses follow. */
function plainText(text: string): { text: string } {
  const unlinked = text.includes("](") ? text.replace(/[[\]]/g, "\\$&") : text;
  return { text: escapeBraces(unlinked) };
}

/** GitHub's scale: from 9 critical, from 7 high, from 4 medium. */
const SECURITY_SEVERITIES: Readonly<Partial<Record<RuleName, string>>> = {
  "open-administration": "9.1",
  "unauthenticated-name": "9.1",
  "open-documents": "7.5",
  "satisfy-any": "7.5",
  "ineffective-require": "7.5",
  "cleartext-password": "6.8",
  "ineffective-host-rule": "6.5",
  "missing-limit-all": "6.5",
  "open-logs": "5.3",
  "open-cancel": "5.3",
  "open-jobs": "5.3",
  "weak-tls": "5.3",
  "private-value": "4.3",
  "server-alias-wildcard": "3.7",
  "open-printing": "3.7",
};

/** In Markdown these characters are markup, except inside a code span. */
function escapeMarkdown(prose: string): string {
  return prose.replace(/`[^`]*`|[<*_]/g, (match) => (match.length === 1 ? `\\${match}` : match));
}

/** A custom rule has only its one sentence, and no example. */
function helpOf(rule: Rule): { text: string; markdown?: string } {
  if (isCustomRuleName(rule.name)) return plainText(rule.summary);
  const prose = `${rule.summary} ${rule.details}`;
  const example = exampleLines(rule).join("\n");
  return {
    ...plainText(`${prose}\n\nFor example:\n${example}`),
    markdown: escapeBraces(`${escapeMarkdown(prose)}\n\nFor example:\n\n~~~\n${example}\n~~~`),
  };
}

function descriptorOf(rule: Rule, isForNotes: boolean): { id: string; [field: string]: unknown } {
  const { name, summary, details } = rule;
  const severity = isForNotes ? "info" : rule.severity;
  const score = isForNotes ? undefined : SECURITY_SEVERITIES[name];
  return {
    id: isForNotes ? `${name}/note` : name,
    shortDescription: { text: summary },
    fullDescription: plainText(details),
    help: helpOf(rule),
    defaultConfiguration: { level: LEVELS[severity] },
    properties: score && { tags: ["security"], "security-severity": score },
  };
}

function resultsOf(report: FileReport, options: ReporterOptions, ruleIds: readonly string[]): object[] {
  const fingerprintOf = fingerprinter(report);
  return findingsToShow(report, options).map((diagnostic) => {
    const { rule, severity, message, fatal, file = report.file, line, column, endLine, endColumn } = diagnostic;
    const region = { startLine: line, startColumn: column, endLine, endColumn };
    const ruleId = severity === "info" && rule in SECURITY_SEVERITIES ? `${rule}/note` : rule;
    return {
      ruleId,
      ruleIndex: ruleIds.indexOf(ruleId),
      level: LEVELS[severity],
      message: plainText(message),
      locations: [{ physicalLocation: { artifactLocation: artifact(file), region } }],
      partialFingerprints: { "cupsconf/v1": fingerprintOf(diagnostic) },
      properties: { fatal, cups: report.cups },
    };
  });
}

/** `allRules` are the rules that the log describes, whether or not they have a finding. */
export function sarifReporter(options: ReporterOptions, allRules: readonly Rule[]): Reporter {
  const { version } = options;
  const items = jsonItems();
  // GitHub takes an alert's weight from its rule alone. So a rule with a score has a twin with none, for its notes.
  const scoredRules = allRules.filter(({ name }) => name in SECURITY_SEVERITIES);
  const rules = [
    ...allRules.map((rule) => descriptorOf(rule, false)),
    ...scoredRules.map((rule) => descriptorOf(rule, true)),
  ];
  const ruleIds = rules.map(({ id }) => id);
  const tool = inertJson({ driver: { name: "cupsconf", version, rules } });
  return {
    start: () =>
      `{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"tool":${tool},"columnKind":"utf16CodeUnits","results":[`,
    file: (report) => items(resultsOf(report, options, ruleIds)),
    end: (failures) => {
      const toolExecutionNotifications = failures.map(({ file, message }) => ({
        level: "error",
        message: plainText(message),
        locations: [{ physicalLocation: { artifactLocation: artifact(file) } }],
      }));
      return `\n],"invocations":${inertJson([{ executionSuccessful: failures.length === 0, toolExecutionNotifications }])}}]}\n`;
    },
  };
}
