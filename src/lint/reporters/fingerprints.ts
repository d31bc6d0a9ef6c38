import type { Diagnostic } from "../diagnostic.js";
import type { FileReport } from "./reporter.js";

const FNV_OFFSET_BASIS = 0xcbf29ce484222325n;
const FNV_PRIME = 0x100000001b3n;

/** How much of a finding's line goes into its fingerprint. */
const LINE_PREFIX_LENGTH = 200;

/** 64-bit FNV-1a, in hexadecimal. The library must run without Node's crypto, and Web Crypto is asynchronous. */
export function digest(text: string): string {
  let state = FNV_OFFSET_BASIS;
  for (let at = 0; at < text.length; at++)
    state = BigInt.asUintN(64, (state ^ BigInt(text.charCodeAt(at))) * FNV_PRIME);
  return state.toString(16).padStart(16, "0");
}

/**
 * Returns a function that gives each finding of a file a fingerprint. That has the text of the line and not its number,
 * so it survives edits elsewhere. Findings on equal lines are numbered, so call the function once for each, in order.
 */
export function fingerprinter(report: FileReport): (diagnostic: Diagnostic) => string {
  const seen = new Map<string, number>();
  const name = report.namesRelease ? `${report.file} ${report.cups}` : report.file;
  return ({ file, rule, line }) => {
    const identity = [name, file, rule, report.lineText(line, file).trim().slice(0, LINE_PREFIX_LENGTH)].join("\0");
    const occurrence = (seen.get(identity) ?? 0) + 1;
    seen.set(identity, occurrence);
    return digest(`${identity}\0${occurrence}`);
  };
}
