import type { Section } from "../../config/model/model.js";
import { lineText } from "../../config/model/statements.js";
import { groupBy, unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";

/** Under /printers/ and /classes/, paths that differ in case are one. */
export function blockKey({ place, open }: Section): string {
  const name = open?.value ?? "";
  return `${place} ${place === "policy" || /^\/(?:printers|classes)\//.test(name) ? asciiLower(name) : name}`;
}

export function tagKey({ place, open, targets }: Section): string {
  if (place === "location" || place === "policy")
    return `${place} ${place === "policy" ? asciiLower(open?.value ?? "") : open?.value}`;
  return `${asciiLower(open?.keyword ?? "")} ${unique(targets.map(({ word, code }) => code ?? word.text)).sort()}`;
}

/** Pairs each wanted block with one of the file: by its tag, then by a shared word, then by having the same lines. */
export function pairBlocks(own: readonly Section[], wanted: readonly Section[]): Map<Section, Section> {
  const pairs = new Map<Section, Section>();
  const taken = new Set<Section>();
  const kind = (section: Section): string => asciiLower(section.open?.keyword ?? "");
  const passes: ((section: Section) => string[])[] = [
    (section) => [tagKey(section)],
    (section) => section.targets.map(({ word, code }) => `${kind(section)} ${code ?? word.text}`),
    (section) => [`${kind(section)} ${section.entries.map((entry) => asciiLower(lineText(entry))).sort()}`],
  ];
  for (const keysOf of passes) {
    const untaken = own
      .filter((section) => !taken.has(section))
      .reverse()
      .flatMap((section) => keysOf(section).map((key) => ({ key, section })));
    const free = groupBy(untaken, ({ key }) => key);
    for (const section of wanted.filter((one) => !pairs.has(one))) {
      const match = keysOf(section)
        .map((key) => free.get(key)?.findLast((candidate) => !taken.has(candidate.section)))
        .find(Boolean)?.section;
      if (!match) continue;
      pairs.set(section, match);
      taken.add(match);
    }
  }
  return pairs;
}
