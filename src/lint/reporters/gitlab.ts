import type { Severity } from "../diagnostic.js";
import { causes, jsonItems, type Reporter } from "./reporter.js";

const SEVERITY_NAMES: Readonly<Record<Severity, string>> = { error: "major", warning: "minor", info: "info" };

/** 64-bit FNV-1a. The library has no use of Node's crypto, and Web Crypto's digest is asynchronous. */
function hash(text: string): string {
  let state = 0xcbf29ce484222325n;
  for (let at = 0; at < text.length; at++)
    state = BigInt.asUintN(64, (state ^ BigInt(text.charCodeAt(at))) * 0x100000001b3n);
  return state.toString(16).padStart(16, "0");
}

export function gitlabReporter(): Reporter {
  const items = jsonItems();
  return {
    start: () => "[",
    file: (report) => {
      const seen = new Map<string, number>();
      return items(
        causes(report).map(({ rule, severity, fatal, message, file, line, endLine }) => {
          // No line number goes in, so a finding keeps its identity when lines above it change.
          const identity = [
            report.namesRelease ? `${report.file} ${report.cups}` : report.file,
            file,
            rule,
            report.lineText(line, file).trim().slice(0, 200),
          ].join("\0");
          seen.set(identity, (seen.get(identity) ?? 0) + 1);
          return {
            description: message,
            check_name: rule,
            fingerprint: hash(`${identity}\0${seen.get(identity)}`),
            severity: fatal ? "blocker" : SEVERITY_NAMES[severity],
            location: { path: file ?? report.file, lines: { begin: line, end: endLine } },
          };
        }),
      );
    },
    end: () => "\n]\n",
  };
}
