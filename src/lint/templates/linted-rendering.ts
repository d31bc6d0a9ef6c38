import type { Section } from "../../config/model/model.js";
import type { LintContext } from "../engine/context.js";
import type { Reported } from "../engine/rule.js";
import type { Placeholder } from "./placeholders.js";
import type { Choices, Rendering } from "./rendering.js";

/** One rendering of a template, with the findings of the rules on it. */
export interface LintedRendering extends Rendering {
  choices: Choices;
  context: LintContext;
  /** By findingKey. */
  findings: Map<string, Reported>;
}

/** Identifies a finding across renderings, whatever auth level its exposure needs. */
export function placeKey({ rule, line, at, severity = rule.severity, exposure }: Reported): string {
  return `${rule.name} ${severity} ${line} ${at.document.includedAs} ${exposure?.rank}`;
}

/** Identifies a finding across renderings. */
export function findingKey(finding: Reported): string {
  return `${placeKey(finding)} ${finding.exposure?.authLevel}`;
}

/** The rendering's placeholders of these kinds, kind by kind. */
export function placeholdersOf({ placeholders }: Rendering, ...kinds: Placeholder["kind"][]): Placeholder[] {
  return kinds.flatMap((kind) => placeholders.filter((placeholder) => placeholder.kind === kind));
}

export function containsLine({ open, close }: Section, line: number): boolean {
  return (open?.node.line ?? 0) <= line && line <= (close?.node.line ?? 0);
}

/** The Location or Policy that a line is in. */
export function blockAround({ context }: LintedRendering, line: number): Section | undefined {
  return context.model.top.sections.find((block) => containsLine(block, line));
}
