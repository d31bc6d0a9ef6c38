// Finds the `if` tags and loops of a template, in Jinja, ERB, Go templates and their like.

import { type Document, positionIn } from "../../config/model/document.js";
import { findMarkup, readControl } from "../../config/syntax/template.js";
import { getOrInsert } from "../../util/collections.js";
import type { Span } from "../../util/edit.js";
import { joinList } from "../../util/english.js";
import { quote } from "../../util/escape.js";

/** The text of one branch of an `if`, or the body of a loop. */
export interface Branch extends Span {
  /** The index of the option under which this text is rendered. */
  option: number;
  /** The branch that this one is nested in. */
  parent: Branch | undefined;
  set: BranchSet;
}

/** One decision that a template makes. Tags with the same condition share a set, since they go the same way. */
export interface BranchSet {
  line: number;
  /** For each option, its condition in words, such as '"locked" is true'. Empty for a loop that runs. */
  options: string[];
  branches: Branch[];
}

/** An `if` or a loop whose closing tag has not been reached yet. */
interface OpenControl {
  start: number;
  /** One for the opening tag, and one for each `elif` or `else` so far. */
  clauses: ControlClause[];
}

interface ControlClause extends Span {
  /** The code inside the tag that starts the clause, such as "if locked". */
  code: string;
  nested: Branch[];
}

/** `if not x`, `if !x` or `unless x`. */
const NEGATION = /^(?:if\s+(?:not\s+|!\s*)|unless\s+)([\w.@$[\]'"]+)$/;
const ELSE_IF = /\bels\w*if\b|^elif|^when/;
const PLAIN_ELSE = /^(?:\}\s*)?else\s*\{?$/;
const LOOP = /^(?:for|range|while)\b|\bdo\b|\|/;
/** Tags whose body is always rendered. */
const UNCONDITIONAL = /^(?:block|raw|filter)\b/;

function quoteCondition(code: string): string {
  return quote(code.replace(/^(?:\}\s*)?(?:if|elif|elsif|else if|when|with)\s+|\s*\{$/g, "").replace(/\s+/g, " "));
}

function describeOptions(codes: readonly string[]): string[] {
  const [first = ""] = codes;
  if (LOOP.test(first) && !/^if\b/.test(first)) return ["", `${quote(first)} has no item`];
  if (/^unless\b/.test(first)) return [`${quoteCondition(first)} applies`, `${quoteCondition(first)} does not apply`];
  const tested = codes.filter((code) => !PLAIN_ELSE.test(code)).map(quoteCondition);
  const none = tested.length > 1 ? `none of ${joinList(tested, "and", 3)} is true` : `${tested[0]} is false`;
  return [...tested.map((condition) => `${condition} is true`), none];
}

/** The x of an `if not x` that has at most an `else`. */
function negatedVariable(codes: readonly string[]): string | undefined {
  const [first = "", second = ""] = codes;
  if (codes.length > 2 || ELSE_IF.test(second)) return undefined;
  return NEGATION.exec(first)?.[1];
}

/** Makes a branch of each clause, and adds it to the set for its condition. Returns the outermost branches. */
function closeControl(document: Document, { start, clauses }: OpenControl, sets: Map<string, BranchSet>): Branch[] {
  const written = clauses.map(({ code }) => code);
  if (UNCONDITIONAL.test(written[0] ?? "")) return clauses.flatMap(({ nested }) => nested);
  // `if not x` joins the set of `if x`, with its two options swapped.
  const negated = negatedVariable(written);
  const codes = negated ? [`if ${negated}`] : written;
  const conditionKey = (negated ? codes : codes.filter((code) => !/else\s*\{?$/.test(code))).join("\n");
  const { line } = positionIn(document, start);
  const set = getOrInsert(sets, conditionKey, () => ({ line, options: describeOptions(codes), branches: [] }));
  return clauses.map((clause, index) => {
    const option = negated ? 1 - index : index;
    const branch: Branch = { start: clause.start, end: clause.end, option, parent: undefined, set };
    for (const child of clause.nested) child.parent = branch;
    set.branches.push(branch);
    return branch;
  });
}

export function findBranchSets(document: Document): BranchSet[] {
  const { text } = document;
  const sets = new Map<string, BranchSet>();
  const stack: OpenControl[] = [];
  for (const tag of findMarkup(text).filter(({ control }) => control)) {
    const { role, code } = readControl(text.slice(tag.start, tag.end));
    const clause: ControlClause = { code, start: tag.end, end: tag.end, nested: [] };
    if (role === "open") {
      stack.push({ start: tag.start, clauses: [clause] });
      continue;
    }
    const current = stack.at(-1);
    const previousClause = current?.clauses.at(-1);
    if (!current || !previousClause || role === undefined) continue;
    previousClause.end = tag.start;
    if (role === "next") {
      current.clauses.push(clause);
      continue;
    }
    stack.pop();
    const branches = closeControl(document, current, sets);
    const enclosingClause = stack.at(-1)?.clauses.at(-1);
    enclosingClause?.nested.push(...branches);
  }
  return [...sets.values()];
}

/** True if at least one of the offsets is rendered, whichever way the branches go. With `parent`, only inside that. */
export function alwaysRendersOneOf(sets: readonly BranchSet[], offsets: readonly number[], parent?: Branch): boolean {
  const isIn = (offset: number, { start, end }: Span): boolean => start <= offset && offset < end;
  const candidates = offsets.filter((offset) => !parent || isIn(offset, parent));
  if (candidates.length === 0) return false;
  const children = sets.flatMap(({ branches }) => branches.filter((branch) => branch.parent === parent));
  const isUnconditional = (offset: number): boolean => !children.some((branch) => isIn(offset, branch));
  if (candidates.some(isUnconditional)) return true;
  const rendering = children.filter((branch) => alwaysRendersOneOf(sets, candidates, branch));
  const rendersInEveryOption = (set: BranchSet): boolean =>
    set.options.every((_, option) => rendering.some((branch) => branch.set === set && branch.option === option));
  return rendering.some(({ set }) => rendersInEveryOption(set));
}
