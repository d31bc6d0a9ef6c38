import { wordsOf } from "../../../util/words.js";
import { HTTP_METHODS, type HttpMethod } from "../../catalog/operations/operations.js";
import { applyAccessLine, copyAccessRules, emptyAccessRules } from "../access-rules.js";
import { type AccessRules, isLimitExcept, isParsedEntry, type Location, type Section } from "../model.js";
import { hasPlaceholder, rangeOfValue, type Statement, tagOf } from "../statements.js";
import type { StatementCursor } from "./statement-cursor.js";

/** A set of HTTP methods is a bit mask with one bit for each, like the `limit` field of cupsd_location_t. */
export const ALL_METHODS: number = (1 << HTTP_METHODS.length) - 1;

export function methodMask(method: HttpMethod): number {
  return 1 << HTTP_METHODS.indexOf(method);
}

/**
 * The mask for a word of a Limit's tag, or undefined if cupsd does not know it. cupsd uses strcmp, so letter case
 * counts.
 */
export function limitMethodMask(word: string): number | undefined {
  const method = HTTP_METHODS.find((candidate) => candidate === word && candidate !== "DELETE");
  return word === "ALL" ? ALL_METHODS : method && methodMask(method);
}

export function reportUnknownTargets(cursor: StatementCursor, limit: Section): void {
  const statement = limit.open as Statement;
  for (const { word, code } of limit.targets) {
    if (code !== undefined || statement.repaired || hasPlaceholder(statement, rangeOfValue(statement, word))) continue;
    cursor.logError({ kind: "limit-word", statement, section: limit, word }, false);
  }
}

/** The mask of the methods that a Limit or LimitExcept applies to. */
export function methodsOf(limit: Section): number {
  const listed = limit.targets.reduce((mask, { code }) => mask | (code ?? 0), 0);
  return isLimitExcept(limit) ? ALL_METHODS ^ listed : listed;
}

function openLimit(cursor: StatementCursor, open: Statement, parent: Section, location: Location): Section {
  const limit = cursor.openSection("location-limit", open, parent);
  limit.rules = copyAccessRules(parent.rules as AccessRules, limit);
  limit.targets = wordsOf(open.value ?? "").map((word) => ({ word, code: limitMethodMask(word.text) }));
  reportUnknownTargets(cursor, limit);
  const methods = methodsOf(limit);
  if (location.variants[0]) location.variants[0].methods &= ~methods;
  location.variants.push({ methods, rules: limit.rules });
  return limit;
}

/** Reads a Location up to its closing tag, as read_location does. */
export function readLocation(cursor: StatementCursor, open: Statement, path: string): void {
  const { model } = cursor;
  const section = cursor.openSection("location", open, model.top);
  const earlier = model.locations.get(path);
  const location = earlier ?? { path, variants: [{ methods: ALL_METHODS, rules: emptyAccessRules(section) }] };
  model.locations.set(path, location);
  section.rules = location.variants[0]?.rules as AccessRules;
  if (earlier)
    cursor.logError(
      { kind: "duplicate-block", statement: open, section, other: section.rules.section.open as Statement },
      false,
    );

  let current = section;
  for (let statement = cursor.next(); statement; statement = cursor.next()) {
    const keyword = tagOf(statement);
    if (keyword === "</location>") {
      section.close = statement;
      return;
    }
    if ((keyword === "<limit" || keyword === "<limitexcept") && statement.value !== null) {
      current = openLimit(cursor, statement, section, location);
    } else if (keyword === "</limit>" || keyword === "</limitexcept>") {
      if (current !== section) current.close = statement;
      current = section;
    } else {
      const entry = cursor.readEntry(statement, current);
      if (isParsedEntry(entry)) applyAccessLine(current.rules as AccessRules, entry, model.release.traits);
    }
  }
  cursor.logError({ kind: "unclosed", statement: open, section }, true);
}
