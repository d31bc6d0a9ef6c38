import { toProbe } from "../../access/decide/request/request.js";
import { AUTH_LEVELS } from "../../access/matrix/classes/identity-classes.js";
import { type Document, shownLine, whereIsLine } from "../../config/model/document.js";
import type { Section } from "../../config/model/model.js";
import { facesNetwork } from "../../config/model/settings/binding.js";
import { unique, uniqueBy } from "../../util/collections.js";
import { listOf, truncate } from "../../util/words.js";
import type { LintContext } from "../engine/context.js";
import type { Reported } from "../engine/rule.js";
import { findBranchSets } from "./branches.js";
import { choicesToTry } from "./choices.js";
import { type Choices, type Placeholder, type Rendering, renderTemplate } from "./rendering.js";

/** What the rules that need the whole file say of a template. */
export interface TemplateResult {
  findings: Reported[];
  /** The answers that hang on markup. */
  skipped: string[];
}

interface Trial extends Rendering {
  choices: Choices;
  context: LintContext;
  findings: Map<string, Reported>;
}

type RenderingRun = (context: LintContext) => readonly Reported[];

function placeOf({ rule, line, at, severity = rule.severity, exposure: hole }: Reported): string {
  return `${rule.name} ${severity} ${line} ${at.document.includedAs} ${hole?.rank}`;
}

function keyOf(finding: Reported): string {
  return `${placeOf(finding)} ${finding.exposure?.need}`;
}

/** One branch may leave a block open to any account, and another to everybody. */
function worstOfEachPlace(findings: Iterable<Reported>): Reported[] {
  const ease = ({ exposure: hole }: Reported): number => AUTH_LEVELS.indexOf(hole?.need ?? "impossible");
  return uniqueBy(
    [...findings].sort((a, b) => ease(b) - ease(a)),
    placeOf,
  );
}

function kindsIn({ standIns }: Rendering, kind: Placeholder["kind"]): Placeholder[] {
  return standIns.filter((one) => one.kind === kind);
}

function named(document: Document, standIns: readonly Placeholder[]): string {
  return listOf(
    unique(standIns.map(({ markup, line }) => `${truncate(markup)} on line ${shownLine(document, line)}`)),
    "and",
    3,
  );
}

/** A block with an unknown tag may be the one that guards what seems open. */
function hangsOnTag(trial: Trial, { request, line }: Reported): boolean {
  const block = trial.context.model.top.sections.find(({ open }) => open?.node.line === line);
  if (request?.operation !== undefined || block?.place === "policy") return kindsIn(trial, "policy").length > 0;
  const own = block?.open?.value ?? "";
  return kindsIn(trial, "location").length > 0 && !/^\/admin\/(?:conf|log)/.test(own);
}

/** An expectation names addresses, and a placeholder may be any of them. */
function hangsOnHosts(trial: Trial, { expectation, request }: Reported): boolean {
  const hosts = kindsIn(trial, "host");
  return expectation !== undefined && hosts.some(({ value }) => request?.task !== undefined || request?.from === value);
}

/** The forks at which another option alone would make the finding go. */
function conditionsOf(trials: readonly Trial[], own: Trial, key: string): string[] {
  return trials.flatMap((other) => {
    const [fork, ...more] = [...own.choices.keys()].filter((one) => own.choices.get(one) !== other.choices.get(one));
    if (!fork || more.length > 0 || other.findings.has(key)) return [];
    const condition = fork.options[own.choices.get(fork) ?? 0];
    return condition ? [`${condition} (line ${shownLine(own.context.document, fork.line)})`] : [];
  });
}

function listenerConditions(trial: Trial, { request }: Reported): string[] {
  const unknown = [...kindsIn(trial, "listener"), ...kindsIn(trial, "port")];
  const lines = new Set(unknown.map(({ line }) => line));
  const isSure = trial.context.model.listeners.some(
    (socket) => facesNetwork(socket) && !lines.has(socket.entry.statement.node.line),
  );
  const isLocal = request !== undefined && toProbe({ from: request.from }).client.local;
  const [first] = unknown;
  if (!first || isSure || isLocal) return [];
  const condition = first.kind === "port" ? "is a port of its own" : "is a network address";
  return [`${named(trial.context.document, [first])} ${condition}`];
}

function blockAround({ context }: Trial, line: number): Section | undefined {
  return context.model.top.sections.find((block) => holdsLine(block, line));
}

function holdsLine({ open, close }: Section, line: number): boolean {
  return (open?.node.line ?? 0) <= line && line <= (close?.node.line ?? 0);
}

/** Markup that writes whole lines of the finding's own block may be what guards it. */
function lineConditions(trial: Trial, { line }: Reported): string[] {
  const block = blockAround(trial, line);
  const unknown = kindsIn(trial, "lines").filter((one) => block && holdsLine(block, one.line));
  return unknown.length > 0 ? [`nothing in ${named(trial.context.document, unknown)} prevents it`] : [];
}

/** The finding in the template's own words and lines. Its edits are for the rendering, so they go. */
function backInTemplate(template: Document, trial: Trial, finding: Reported, conditions: readonly string[]): Reported {
  let { message, request } = finding;
  for (const { kind, value, markup } of trial.standIns) {
    if (!["host", "name", "location", "listener", "port"].includes(kind) || !message.includes(value)) continue;
    const shown = truncate(markup);
    message = message
      .replace(new RegExp(`^(?:Any client in|The client) ${value}`), () => `Whoever ${shown} names`)
      .replaceAll(value, () => shown);
    request = undefined;
  }
  const isOwn = finding.at.document === trial.context.document;
  return {
    ...finding,
    at: isOwn ? whereIsLine(template, finding.line) : finding.at,
    message: conditions.length > 0 ? `${message} This happens when ${listOf(unique(conditions), "and", 4)}.` : message,
    request,
    fix: undefined,
    suggestion: undefined,
  };
}

/** What is no hole counts only if no value and no branch can put it right. */
function isCertain(trials: readonly Trial[], own: Trial, finding: Reported): boolean {
  const { line, rule } = finding;
  const block = blockAround(own, line);
  const isNear = (one: Placeholder): boolean => rule.readsAllBlocks === true || !block || holdsLine(block, one.line);
  const hasLine = ({ context }: Trial): boolean => context.document.lines[line - 1]?.type !== "blank";
  return !own.standIns.some(isNear) && trials.filter(hasLine).every(({ findings }) => findings.has(keyOf(finding)));
}

/** Runs the rules on renderings in which a branch goes either way and a placeholder has a made-up value. */
export function lintRenderings(template: LintContext, run: RenderingRun): TemplateResult {
  const { document } = template;
  const forks = findBranchSets(document);
  const { all, exhaustive } = choicesToTry(document, forks);
  const tryOne = (choices: Choices, open: boolean): Trial => {
    const rendering = renderTemplate(document.text, forks, choices, open);
    const context = template.withText(rendering.text);
    const trial: Trial = { ...rendering, choices, context, findings: new Map() };
    for (const finding of run(context)) if (!hangsOnTag(trial, finding)) trial.findings.set(keyOf(finding), finding);
    return trial;
  };
  const trials = all.map((choices) => tryOne(choices, false));
  const findings = new Map<string, Reported>();
  const unsure: Placeholder[] = [];
  for (const trial of trials) {
    unsure.push(...kindsIn(trial, "location"), ...kindsIn(trial, "policy"));
    for (const [key, finding] of trial.findings) {
      if (findings.has(key)) continue;
      if (hangsOnHosts(trial, finding)) unsure.push(...kindsIn(trial, "host"));
      else if (finding.rule.opensServer) {
        const conditions = [
          ...conditionsOf(trials, trial, key),
          ...listenerConditions(trial, finding),
          ...lineConditions(trial, finding),
        ];
        findings.set(key, backInTemplate(document, trial, finding, conditions));
      } else if (isCertain(trials, trial, finding)) findings.set(key, backInTemplate(document, trial, finding, []));
    }
  }
  const decidingIn = (trial: Trial): Placeholder[] => [...kindsIn(trial, "keyword"), ...kindsIn(trial, "lines")];
  for (const trial of trials.filter((one) => decidingIn(one).length > 0)) {
    const opened = [...tryOne(trial.choices, true).findings];
    const isNew = ([key, { rule, severity }]: [string, Reported]): boolean =>
      rule.opensServer === true && severity !== "info" && !findings.has(key);
    if (opened.some(isNew)) unsure.push(...decidingIn(trial));
  }
  const skipped = [
    unsure.length > 0 && `what is open depends on ${named(document, unsure)}. Lint the rendered file too.`,
    !exhaustive &&
      "its branches are too many to try in every combination. The most open one was tried, and each other branch once.",
  ];
  return { findings: worstOfEachPlace(findings.values()), skipped: skipped.filter((what) => typeof what === "string") };
}
