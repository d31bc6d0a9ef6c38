// Checks the directives that `expect` names against the values that take effect, defaults included.

import { type Definition, findDirective } from "../../../config/catalog/directives/definitions.js";
import { type Entry, isParsedEntry, type Model } from "../../../config/model/model.js";
import { isSettingKnown } from "../../../config/model/settings/effective.js";
import { describeLineNumber, hasPlaceholder } from "../../../config/model/statements.js";
import { groupBy } from "../../../util/collections.js";
import { effectiveItems, entriesSetting } from "./effective-items.js";
import {
  directiveExpectationsOf,
  holdsList,
  isAllowedBy,
  isCoveredBy,
  parseConstraints,
  type ValueConstraints,
  type ValueExpectations,
  type ValueItem,
} from "./expected-values.js";
import { describeUnmetValue } from "./unmet-value-text.js";

/** A directive whose value is not as expected. `wrong` and `missing` are both empty if the value is not known. */
export interface UnmetValue {
  constraints: ValueConstraints;
  /** The line to report. Undefined if the default applies. */
  entry: Entry | undefined;
  /** The items that take effect and are not allowed. */
  wrong: ValueItem[];
  /** The required items that a list lacks. */
  missing: ValueItem[];
  message: string;
}

/** Says whether at least one of some lines is read in every branch of a template. */
export type IsAlwaysRead = (entries: readonly Entry[]) => boolean;

/**
 * One result for each line that has wrong items. If no line has, at most one, for a missing item or an unknown value.
 */
function checkDirective(model: Model, constraints: ValueConstraints, isAlwaysRead: IsAlwaysRead): UnmetValue[] {
  const { definition } = constraints;
  const items = effectiveItems(model, definition, isAlwaysRead);
  if (!items) {
    const onlyForbids = !constraints.allowed && !constraints.min && !constraints.max;
    if (onlyForbids) return [];
    const message = describeUnmetValue(constraints, { kind: "unset", release: model.release });
    return [{ constraints, entry: undefined, wrong: [], missing: [], message }];
  }

  const missing = constraints.required.filter((item) => !isCoveredBy(item, items, definition));
  const notAllowed = items.filter((item) => !isAllowedBy(item, constraints));
  if (notAllowed.length > 0) {
    return [...groupBy(notAllowed, ({ entry }) => entry)].map(([entry, wrong]): UnmetValue => {
      const message = describeUnmetValue(constraints, { kind: "wrong", items: wrong });
      return { constraints, entry, wrong, missing, message };
    });
  }

  // A placeholder in a template may supply the missing items.
  const isListKnown = !model.documents[0].template || entriesSetting(model, definition).every(isParsedEntry);
  if (missing.length === 0 || !isListKnown) return [];
  const message = describeUnmetValue(constraints, { kind: "missing", items: missing });
  return [{ constraints, entry: items.at(-1)?.entry, wrong: [], missing, message }];
}

const hasAnyLine: IsAlwaysRead = (entries) => entries.length > 0;

/** The constraints on the directives that belong in the model's kind of file, cupsd.conf or cups-files.conf. */
function constraintsFor({ release, kind }: Model, expect: ValueExpectations | undefined): ValueConstraints[] {
  const all = directiveExpectationsOf(expect ?? {}).map(({ name, expectation }) => ({
    ...parseConstraints(name, expectation),
    definition: findDirective(name, release) as Definition,
  }));
  return all.filter(({ definition }) => definition.file === kind);
}

export function unmetValues(
  model: Model,
  expect: ValueExpectations | undefined,
  isAlwaysRead: IsAlwaysRead = hasAnyLine,
): UnmetValue[] {
  return constraintsFor(model, expect).flatMap((constraints) => checkDirective(model, constraints, isAlwaysRead));
}

/** Keys that identify a violation across an edit: one for a single value, and one for each bad item of a list. */
function violationKeys({ constraints, wrong, missing }: UnmetValue): string[] {
  const { definition } = constraints;
  if (!holdsList(definition)) return [definition.name];
  return [...wrong, ...missing].flatMap(({ keys }) => keys.map((key) => `${definition.name} ${key}`));
}

/**
 * Returns a function that gives the first expectation that an edited version of `before` breaks. For a list that was
 * unmet already, a further bad item counts.
 */
export function createNewlyUnmetFinder(
  before: Model,
  expect: ValueExpectations | undefined,
): (after: Model) => UnmetValue | undefined {
  const allConstraints = constraintsFor(before, expect);
  const unmetIn = (model: Model): UnmetValue[] =>
    allConstraints.flatMap((constraints) => checkDirective(model, constraints, hasAnyLine));
  const existing = new Set(unmetIn(before).flatMap(violationKeys));
  return (after) => unmetIn(after).find((unmet) => violationKeys(unmet).some((key) => !existing.has(key)));
}

/** Names each directive that cannot be checked, and why, in words that follow "Not checked: ". */
export function uncheckedValues(model: Model, expect: ValueExpectations | undefined): string[] {
  return directiveExpectationsOf(expect ?? {}).flatMap(({ name }) => {
    const definition = findDirective(name, model.release) as Definition;
    if (model.kind === "cupsd.conf" && !isSettingKnown(model, definition.name))
      return [`expect.${definition.name}, since there is no cups-files.conf beside this file.`];
    const entries = model.documents[0].template ? entriesSetting(model, definition) : [];
    const withPlaceholder = entries.find(({ statement }) => hasPlaceholder(statement));
    if (!withPlaceholder) return [];
    const line = describeLineNumber(withPlaceholder.statement);
    return [`expect.${definition.name}, which hangs on the placeholder on ${line}.`];
  });
}
