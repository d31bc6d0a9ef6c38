import type { Section } from "../config/model/model.js";
import { lineText } from "../config/model/statements.js";
import { append, unique } from "../util/collections.js";
import { asciiLower } from "../util/words.js";

/**
 * Key shared by the Locations or Policies that cupsd treats as one. It ignores letter case in a Policy's name, and in
 * a path under /printers/ or /classes/.
 */
export function blockKey({ place, open }: Section): string {
  const name = open?.value ?? "";
  const ignoresCase = place === "policy" || /^\/(?:printers|classes)\//.test(name);
  return `${place} ${ignoresCase ? asciiLower(name) : name}`;
}

function tagName({ open }: Section): string {
  return asciiLower(open?.keyword ?? "");
}

/** Comparison key for a block's opening tag. The order and spelling of a Limit's words do not count. */
export function tagKey(section: Section): string {
  const { place, open, targets } = section;
  if (place === "location") return `${place} ${open?.value}`;
  if (place === "policy") return `${place} ${asciiLower(open?.value ?? "")}`;
  const codes = unique(targets.map(({ word, code }) => code ?? word.text));
  return `${tagName(section)} ${codes.sort()}`;
}

/** One key for each method or operation of a Limit. */
function targetKeys(section: Section): string[] {
  return section.targets.map(({ word, code }) => `${tagName(section)} ${code ?? word.text}`);
}

/** Comparison key for a block's directives, in any order. */
function contentKey(section: Section): string {
  const lines = section.entries.map((entry) => asciiLower(lineText(entry)));
  return `${tagName(section)} ${lines.sort()}`;
}

/** The ways to match two blocks, best first. Blocks match if they have a key in common. */
const MATCHERS: readonly ((section: Section) => string[])[] = [
  (section) => [tagKey(section)],
  targetKeys,
  (section) => [contentKey(section)],
];

/** Maps each wanted block to an existing one: by its tag, then by a shared method or operation, then by equal lines. */
export function pairBlocks(existing: readonly Section[], wanted: readonly Section[]): Map<Section, Section> {
  const pairs = new Map<Section, Section>();
  const taken = new Set<Section>();
  const isFree = (section: Section): boolean => !taken.has(section);
  for (const keysOf of MATCHERS) {
    const candidates = new Map<string, Section[]>();
    for (const section of existing.filter(isFree)) {
      for (const key of keysOf(section)) append(candidates, key, section);
    }
    for (const section of wanted.filter((one) => !pairs.has(one))) {
      const matches = keysOf(section).map((key) => candidates.get(key)?.find(isFree));
      const match = matches.find(Boolean);
      if (!match) continue;
      pairs.set(section, match);
      taken.add(match);
    }
  }
  return pairs;
}
