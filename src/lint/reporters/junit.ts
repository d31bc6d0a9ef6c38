import { escapeControls } from "../../util/escape.js";
import { type FileFailure, primaryFindings, type Reporter } from "./reporter.js";

function escapeXml(text: string): string {
  return escapeControls(text).replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function testCase(file: string, name: string, body: string): string {
  return `    <testcase classname="${escapeXml(file)}" name="${escapeXml(name)}">${body}</testcase>\n`;
}

function suite(file: string, cases: readonly string[], failures: number, errors: number): string {
  return `  <testsuite name="${escapeXml(file)}" tests="${cases.length}" failures="${failures}" errors="${errors}">\n${cases.join("")}  </testsuite>\n`;
}

function unreadableSuite({ file, message }: FileFailure): string {
  return suite(file, [testCase(file, "read", `<error message="${escapeXml(message)}"/>`)], 0, 1);
}

/** Numbers a name from its second use on. Findings may share a place, and CI services show one case for each name. */
function createNamer(): (name: string) => string {
  const uses = new Map<string, number>();
  return (name) => {
    const count = (uses.get(name) ?? 0) + 1;
    uses.set(name, count);
    return count === 1 ? name : `${name} (${count})`;
  };
}

/** A suite for each file and a case for each finding. Info does not fail its case. */
export function junitReporter(): Reporter {
  return {
    start: () => '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="cupsconf">\n',
    file: (report) => {
      const findings = primaryFindings(report);
      const uniqueName = createNamer();
      const cases = findings.map(({ rule, severity, message, file = report.file, line, column }) => {
        const text = escapeXml(`${file}:${line}:${column} ${message}`);
        const body =
          severity === "info"
            ? `<system-out>${text}</system-out>`
            : `<failure type="${severity}" message="${escapeXml(message)}">${text}</failure>`;
        return testCase(file, uniqueName(`${rule} at ${line}:${column}`), body);
      });
      const failures = findings.filter(({ severity }) => severity !== "info").length;
      const name = report.namesRelease ? `${report.file} on ${report.cups}` : report.file;
      return suite(name, cases.length > 0 ? cases : [testCase(report.file, "no findings", "")], failures, 0);
    },
    end: (failures) => `${failures.map(unreadableSuite).join("")}</testsuites>\n`,
  };
}
