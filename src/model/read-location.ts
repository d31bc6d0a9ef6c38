import { HTTP_METHODS, type HttpMethod } from "../catalog/operations.js";
import { fold, wordsOf } from "../text/words.js";
import { isRead, type Location, type Rules, type Section } from "./model.js";
import type { Reader } from "./reader.js";
import { applyRule, copyRules, emptyRules } from "./rules.js";
import { hasPlaceholder, type Statement, tagOf, whereIsValue } from "./statements.js";

export const ALL_METHODS: number = (1 << HTTP_METHODS.length) - 1;

export function methodMask(method: HttpMethod): number {
  return 1 << HTTP_METHODS.indexOf(method);
}

/** Methods are compared with strcmp, so letter case counts. */
export function limitMethodMask(word: string): number | undefined {
  const method = HTTP_METHODS.find((candidate) => candidate === word && candidate !== "DELETE");
  return word === "ALL" ? ALL_METHODS : method && methodMask(method);
}

export function targetsOf(words: string, codeOf: (word: string) => number | undefined): Section["targets"] {
  return wordsOf(words).map((word) => ({ word, code: codeOf(word.text) }));
}

export function complainOfTargets(reader: Reader, limit: Section): void {
  const statement = limit.open as Statement;
  for (const { word, code } of limit.targets) {
    if (code !== undefined || statement.repaired || hasPlaceholder(statement, whereIsValue(statement, word))) continue;
    reader.complain(
      { kind: "limit-word", statement, section: limit, issue: { type: "skipped", message: word.text, part: word } },
      false,
    );
  }
}

export function methodsOf(limit: Section): number {
  const listed = limit.targets.reduce((mask, { code }) => mask | (code ?? 0), 0);
  return fold(limit.open?.keyword ?? "") === "<limitexcept" ? ALL_METHODS ^ listed : listed;
}

function openLimit(reader: Reader, open: Statement, parent: Section, location: Location): Section {
  const limit = reader.openSection("location-limit", open, parent);
  limit.rules = copyRules(parent.rules as Rules, limit);
  limit.targets = targetsOf(open.value ?? "", limitMethodMask);
  complainOfTargets(reader, limit);
  const methods = methodsOf(limit);
  if (location.variants[0]) location.variants[0].methods &= ~methods;
  location.variants.push({ methods, rules: limit.rules });
  return limit;
}

/** read_location. */
export function readLocation(reader: Reader, open: Statement, path: string): void {
  const { model } = reader;
  const section = reader.openSection("location", open, model.top);
  const earlier = model.locations.get(path);
  const location = earlier ?? { path, variants: [{ methods: ALL_METHODS, rules: emptyRules(section) }] };
  model.locations.set(path, location);
  section.rules = location.variants[0]?.rules as Rules;
  if (earlier)
    reader.complain(
      { kind: "duplicate-block", statement: open, section, other: section.rules.section.open as Statement },
      false,
    );

  let current = section;
  for (let statement = reader.next(); statement; statement = reader.next()) {
    const keyword = tagOf(statement);
    if (keyword === "</location>") {
      section.close = statement;
      return;
    }
    if ((keyword === "<limit" || keyword === "<limitexcept") && statement.value !== null) {
      current = openLimit(reader, statement, section, location);
    } else if (keyword === "</limit>" || keyword === "</limitexcept>") {
      if (current !== section) current.close = statement;
      current = section;
    } else {
      const entry = reader.readEntry(statement, current);
      if (isRead(entry)) applyRule(current.rules as Rules, entry, model.release.traits);
    }
  }
  reader.complain({ kind: "unclosed", statement: open, section }, true);
}
