// A team's own rules. Each is wrapped as a Rule, so that the engine applies severities, suppressions and baselines to
// its findings as to any other. A custom rule sees the public tree, and nothing of the model.

import type { FileKind } from "../config/catalog/facts.js";
import { type Document, type DocumentRange, rangeIn, rangeOfLine } from "../config/model/document.js";
import { parseWithValues } from "../config/model/load/public-tree.js";
import { contentOf, linesOf, type Node, type Token, type Tree, tokensOf } from "../config/syntax/tree.js";
import { walk } from "../config/syntax/walk.js";
import { type ArgumentType, checkArgument, FUNCTION_TYPE, OBJECT_TYPE, oneOf, STRING_TYPE } from "../util/arguments.js";
import type { Span } from "../util/edit.js";
import { badOption, CupsconfError, messageOf } from "../util/error.js";
import { escapeControls } from "../util/escape.js";
import { SEVERITIES, type Severity } from "./diagnostic.js";
import type { LintContext } from "./engine/context.js";
import { isCustomRuleName, type Report, type Rule } from "./engine/rule.js";
import type { RuleName } from "./rule-name.js";

/** The file that a custom rule is to check. */
export interface CustomRuleContext {
  /** As `parse` gives it. Each rule gets a tree of its own. */
  tree: Tree;
  /** For a config that a deployment file builds, the name of that file. */
  fileName: string | undefined;
  kind: FileKind;
  /** The release that the file is read for. */
  cups: string;
  /** True for a fragment or an included file, in which a missing line is no mistake. */
  fragment: boolean;
}

export interface CustomFinding {
  /** A node of the tree, a tag or a token in one, or the tree itself for a finding about the whole file. */
  node: Node | Token | Tree;
  message: string;
}

export interface CustomRuleInfo {
  /** Has a slash, as in "acme/comments". No built-in rule will ever have one. */
  name: string;
  severity: Severity;
  /** One sentence on what the rule asks for, which SARIF reports show. */
  description?: string;
}

export interface CustomRule extends CustomRuleInfo {
  /** Must not be async. */
  check(context: CustomRuleContext, report: (finding: CustomFinding) => void): void;
}

export const CUSTOM_RULES_TYPE: ArgumentType = { name: "an array of rules", accepts: Array.isArray };

const NAME_TYPE: ArgumentType = {
  name: 'words with a slash between them, such as "acme/comments"',
  accepts: (name) => typeof name === "string" && isCustomRuleName(name),
};

export function checkCustomRules(rules: readonly CustomRule[]): void {
  const names = new Set<string>();
  for (const rule of rules) {
    checkArgument("A custom rule", rule, OBJECT_TYPE);
    checkArgument("The name of a custom rule", rule.name, NAME_TYPE);
    checkArgument(`The severity of ${rule.name}`, rule.severity, oneOf(SEVERITIES));
    checkArgument(`The description of ${rule.name}`, rule.description ?? "", STRING_TYPE);
    checkArgument(`The check of ${rule.name}`, rule.check, FUNCTION_TYPE);
    if (names.has(rule.name)) throw badOption(`There are two custom rules named ${rule.name}.`);
    names.add(rule.name);
  }
}

/** The span to mark for each thing in the tree that a rule may report. A block is marked at its opening tag. */
function spansIn(tree: Tree): Map<CustomFinding["node"], Span> {
  const spans = new Map<CustomFinding["node"], Span>();
  for (const { node } of walk(tree)) if (node.type === "block") spans.set(node, contentOf(node.open));
  for (const line of linesOf(tree.children)) {
    spans.set(line, contentOf(line));
    for (const token of tokensOf(line)) spans.set(token, token);
    if (line.comment) spans.set(line.comment, line.comment);
  }
  return spans;
}

function checkDocument(rule: CustomRule, context: LintContext, document: Document, report: Report): void {
  const { model, release } = context;
  const tree = parseWithValues(document, release, document.template);
  const spans = spansIn(tree);
  const rangeOf = (node: CustomFinding["node"]): DocumentRange => {
    const span = spans.get(node);
    if (span) return rangeIn(document, span);
    if (node === tree) return rangeOfLine(document, 1);
    throw badOption("report takes { node, message }, with a node or a token of the tree that the rule was given.");
  };
  const file: CustomRuleContext = {
    tree,
    fileName: document.includedAs ?? model.setup.options.fileName,
    kind: model.kind,
    cups: release.name,
    fragment: model.setup.isFragment === true || document !== context.document,
  };
  const returned: unknown = rule.check(file, ({ node, message }) => {
    checkArgument("The message", message, STRING_TYPE);
    report({ at: rangeOf(node), message });
  });
  if (returned instanceof Promise) {
    // The error below is the one to report, so a later rejection must not end the process.
    returned.catch(() => {});
    throw badOption("check must not be async, since later findings would be lost.");
  }
}

/** True for the error that a custom rule causes by throwing. */
export function isCustomRuleFailure({ rule }: CupsconfError): boolean {
  return rule !== undefined && isCustomRuleName(rule);
}

function failureOf({ name }: CustomRule, cause: unknown): CupsconfError {
  const message = `The rule ${name} failed: ${escapeControls(messageOf(cause))}`;
  return new CupsconfError("invalid-option", message, { rule: name, cause });
}

/** A custom rule as the reporters describe it. It has no `check`. */
export function describeCustomRule({ name, severity, description = name }: CustomRuleInfo): Rule {
  const example = { text: "" };
  return { name: name as RuleName, severity, group: "lines", summary: description, details: description, example };
}

export function wrapCustomRule(rule: CustomRule): Rule {
  const check = (context: LintContext, report: Report): void => {
    try {
      for (const document of new Set(context.model.documents)) checkDocument(rule, context, document, report);
    } catch (error) {
      throw failureOf(rule, error);
    }
  };
  return { ...describeCustomRule(rule), check };
}
