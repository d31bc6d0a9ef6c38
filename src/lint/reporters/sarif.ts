import type { Severity } from "../diagnostic.js";
import { RULE_NAMES, RULES } from "../rules.js";
import { causes, inertJson, jsonItems, type Reporter, type ReporterOptions } from "./reporter.js";

const LEVELS: Readonly<Record<Severity, string>> = { error: "error", warning: "warning", info: "note" };

function artifact(file: string): { uri: string } {
  const [, drive = "", path = ""] = /^([A-Za-z]:(?=\/))?(.*)$/s.exec(file.replace(/\p{Cs}/gu, "\ufffd")) ?? [];
  const encoded = path.split("/").map(encodeURIComponent).join("/");
  return { uri: path.startsWith("/") ? `file://${drive && `/${drive}`}${encoded}` : encoded };
}

/** In SARIF's plain text, square brackets make a link and braces a placeholder. */
function plainText(text: string): { text: string } {
  return { text: text.replace(/[[\]]/g, "\\$&").replace(/[{}]/g, "$&$&") };
}

export function sarifReporter({ version }: ReporterOptions): Reporter {
  const items = jsonItems();
  const rules = RULES.map(({ name, summary, details, severity }) => ({
    id: name,
    shortDescription: { text: summary },
    fullDescription: plainText(details),
    defaultConfiguration: { level: LEVELS[severity] },
  }));
  const tool = inertJson({ driver: { name: "cupsconf", version, rules } });
  return {
    start: () =>
      `{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"tool":${tool},"columnKind":"utf16CodeUnits","results":[`,
    file: (report) =>
      items(
        causes(report).map(
          ({ rule, severity, message, fatal, file = report.file, line, column, endLine, endColumn }) => ({
            ruleId: rule,
            ruleIndex: RULE_NAMES.indexOf(rule),
            level: LEVELS[severity],
            message: plainText(message),
            locations: [
              {
                physicalLocation: {
                  artifactLocation: artifact(file),
                  region: { startLine: line, startColumn: column, endLine, endColumn },
                },
              },
            ],
            properties: { fatal, cups: report.cups },
          }),
        ),
      ),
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
