import type { Diagnostic } from "../diagnostic.js";
import type { FileReport } from "./reporter.js";

/** 64-bit FNV-1a. The library has no use of Node's crypto, and Web Crypto's digest is asynchronous. */
export function digest(text: string): string {
  let state = 0xcbf29ce484222325n;
  for (let at = 0; at < text.length; at++)
    state = BigInt.asUintN(64, (state ^ BigInt(text.charCodeAt(at))) * 0x100000001b3n);
  return state.toString(16).padStart(16, "0");
}

/** Returns a function that names each finding of a file. No line number goes in, so the name outlasts changes above. */
export function fingerprinter(report: FileReport): (diagnostic: Diagnostic) => string {
  const seen = new Map<string, number>();
  const name = report.namesRelease ? `${report.file} ${report.cups}` : report.file;
  return ({ file, rule, line }) => {
    const identity = [name, file, rule, report.lineText(line, file).trim().slice(0, 200)].join("\0");
    seen.set(identity, (seen.get(identity) ?? 0) + 1);
    return digest(`${identity}\0${seen.get(identity)}`);
  };
}
