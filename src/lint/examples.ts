import { decode } from "../text/source.js";
import type { Diagnostic } from "./diagnostic.js";
import { lintDecoded } from "./lint.js";
import type { Rule } from "./rule.js";

/** The finding that a rule's example draws. */
export function lintExample({ name, example: { text, cups, kind = "cupsd.conf" } }: Rule): Diagnostic | undefined {
  const whole = kind === "cupsd.conf" && !/^(?:Listen|Port|<!)/m.test(text) ? `${text}\nListen localhost:631` : text;
  const readInclude = (path: string): { name: string; source: string } => ({ name: path, source: whole });
  return lintDecoded(decode(whole), { cups, kind, fileName: kind, readInclude }).diagnostics.find(
    ({ rule }) => rule === name,
  );
}

export function exampleLines({ example }: Rule): string[] {
  return example.text.split("\n").map((line) => (line.length > 90 ? `${line.slice(0, 89)}…` : line));
}
