import { type Document, positionIn } from "../../config/model/document.js";
import { findMarkup, readControl } from "../../config/syntax/template.js";
import { getOrInsert } from "../../util/collections.js";
import type { Span } from "../../util/edit.js";
import { listOf, quote } from "../../util/words.js";

/** One way through an `if`, or a loop that runs once or not at all. */
export interface Branch extends Span {
  /** The number of the fork's choice that takes it. */
  option: number;
  within: Branch | undefined;
  fork: BranchSet;
}

/** One choice that a template makes. Tags with the same condition make it together. */
export interface BranchSet {
  line: number;
  /** The condition under which each option is taken, in words. That a loop runs goes without saying. */
  options: string[];
  arms: Branch[];
}

interface OpenTag {
  /** The code of the opening tag, and of each `else` since. */
  codes: string[];
  spans: Span[];
  inner: Branch[][];
  start: number;
}

const NEGATION = /^(?:if\s+(?:not\s+|!\s*)|unless\s+)([\w.@$[\]'"]+)$/;
const ALWAYS = /^(?:block|raw|filter)\b/;

function conditionOf(code: string): string {
  return quote(code.replace(/^(?:\}\s*)?(?:if|elif|elsif|else if|when|with)\s+|\s*\{$/g, "").replace(/\s+/g, " "));
}

function optionsOf(codes: readonly string[]): string[] {
  const [first = ""] = codes;
  if (/^(?:for|range|while)\b|\bdo\b|\|/.test(first) && !/^if\b/.test(first))
    return ["", `${quote(first)} has no item`];
  if (/^unless\b/.test(first)) return [`${conditionOf(first)} applies`, `${conditionOf(first)} does not apply`];
  const tested = codes.filter((code) => !/^(?:\}\s*)?else\s*\{?$/.test(code)).map(conditionOf);
  const none = tested.length > 1 ? `none of ${listOf(tested, "and", 3)} is true` : `${tested[0]} is false`;
  return [...tested.map((condition) => `${condition} is true`), none];
}

export function findBranchSets(document: Document): BranchSet[] {
  const { text } = document;
  const forks = new Map<string, BranchSet>();
  const open: OpenTag[] = [];

  function close({ codes, spans, inner, start }: OpenTag): Branch[] {
    if (ALWAYS.test(codes[0] ?? "")) return inner.flat();
    const [, negated] =
      (codes.length < 3 && !/\bels\w*if\b|^elif|^when/.test(codes[1] ?? "") && NEGATION.exec(codes[0] ?? "")) || [];
    const options = optionsOf(negated ? [`if ${negated}`] : codes);
    // Long conditions are cut short in the wording, so that cannot be the key.
    const key = negated ? `if ${negated}` : codes.filter((code) => !/else\s*\{?$/.test(code)).join("\n");
    const fork = getOrInsert(forks, key, () => ({ line: positionIn(document, start).line, options, arms: [] }));
    return spans.map((span, at) => {
      const arm: Branch = { ...span, option: negated ? 1 - at : at, within: undefined, fork };
      for (const child of inner[at] ?? []) child.within = arm;
      fork.arms.push(arm);
      return arm;
    });
  }

  for (const { start, end } of findMarkup(text).filter(({ control }) => control)) {
    const { role, code } = readControl(text.slice(start, end));
    const current = open.at(-1);
    const last = current?.spans.at(-1);
    if (role === "open") open.push({ codes: [code], spans: [{ start: end, end }], inner: [[]], start });
    if (!current || !last || role === "open" || role === undefined) continue;
    last.end = start;
    if (role === "next") {
      current.codes.push(code);
      current.spans.push({ start: end, end });
      current.inner.push([]);
    } else {
      open.pop();
      const arms = close(current);
      open
        .at(-1)
        ?.inner.at(-1)
        ?.push(...arms);
    }
  }
  return [...forks.values()];
}

/** Whether one of the offsets is rendered, whichever way the forks inside `within` go. */
export function reachesOneOf(forks: readonly BranchSet[], offsets: readonly number[], within?: Branch): boolean {
  const isIn = (offset: number, { start, end }: Span): boolean => start <= offset && offset < end;
  const inner = forks.flatMap(({ arms }) => arms.filter((arm) => arm.within === within));
  const own = offsets.filter((offset) => !within || isIn(offset, within));
  if (own.length === 0) return false;
  if (own.some((offset) => !inner.some((arm) => isIn(offset, arm)))) return true;
  const reaching = inner.filter((arm) => reachesOneOf(forks, own, arm));
  return reaching.some(({ fork }) =>
    fork.options.every((_, option) => reaching.some((arm) => arm.fork === fork && arm.option === option)),
  );
}
