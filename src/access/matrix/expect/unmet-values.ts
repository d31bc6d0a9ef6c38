import { type Definition, DIRECTIVE_FACTS, findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Release } from "../../../config/catalog/releases/releases.js";
import { type Entry, isParsedEntry, type Model } from "../../../config/model/model.js";
import { effectiveEntries } from "../../../config/model/overrides.js";
import { isSettingKnown } from "../../../config/model/settings/effective.js";
import { describeLineNumber, hasPlaceholder, lineText } from "../../../config/model/statements.js";
import { defaultValue, describeValue } from "../../../config/values/plain.js";
import type { Value } from "../../../config/values/value.js";
import { groupBy, type NonEmpty, unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { Bounds, Named, ValueExpectations } from "./expected-values.js";
import { boundsOf, describeBounds, holdsList, isAllowedBy, isAmong, namedOf } from "./expected-values.js";

/** A value or an item that may take effect. */
interface InForce extends Named {
  /** Undefined for the default. */
  entry: Entry | undefined;
}

/** A directive whose value is not as expected. */
export interface UnmetValue {
  bounds: Bounds;
  /** The line that decides. */
  entry: Entry | undefined;
  /** What must not be, and what a list lacks. Both are empty where the value is not known. */
  wrong: Named[];
  missing: Named[];
  message: string;
}

/** Whether one of these lines is read whichever way a template goes. */
export type IsAlwaysRead = (entries: readonly Entry[]) => boolean;

function expectedBounds(expect: ValueExpectations | undefined, release: Release): Bounds[] {
  return Object.entries(expect ?? {})
    .filter(([name, given]) => name in DIRECTIVE_FACTS && given !== null && given !== undefined)
    .map(([name, given]) => ({ ...boundsOf(name, given), definition: findDirective(name, release) as Definition }));
}

/** Port counts as a Listen, and so do the listeners for TLS. */
function linesAbout({ top, listeners }: Model, { name, kind, setting }: Definition): Entry[] {
  if (kind !== "listener") return top.entries.filter(({ definition }) => definition?.setting === setting);
  const all = unique([...top.entries, ...listeners.map(({ entry }) => entry)]);
  const prefix = name.startsWith("SSL") ? "SSL" : "";
  return all.filter(({ definition }) => definition?.kind === kind && definition.name.startsWith(prefix));
}

function itemsOfValue(value: Value | undefined, definition: Definition, entry?: Entry): InForce[] {
  if (!value) return [];
  const text = (entry ? entry.statement.value : definition.default) ?? "";
  if (value.kind !== "list") return [{ ...namedOf(value, definition, text), entry }];
  return value.value.map((word) => ({ ...namedOf({ kind: "list", value: [word] }, definition, word), entry }));
}

/** Undefined for a single value that no line sets and the build chooses. */
function inForce(model: Model, definition: Definition, isAlwaysRead: IsAlwaysRead): InForce[] | undefined {
  const isPlaceholder = ({ statement }: Entry): boolean => statement.document.template && hasPlaceholder(statement);
  const all = linesAbout(model, definition).filter((entry) => isParsedEntry(entry) || isPlaceholder(entry));
  const lastSure = all.findLastIndex((_, index) => isAlwaysRead(all.slice(index)));
  const lines = definition.repeats ? effectiveEntries(all.filter(isParsedEntry)) : all.slice(Math.max(0, lastSure));
  const written = lines.flatMap((entry) => itemsOfValue(entry.value, definition, entry));
  if (lastSure >= 0) return written;
  const usual = definition.available ? defaultValue(definition, model.release) : undefined;
  return usual || holdsList(definition) ? [...written, ...itemsOfValue(usual, definition)] : undefined;
}

function describeFound(wrong: readonly InForce[], { definition }: Bounds): string {
  const [{ entry, text, amount }] = wrong as NonEmpty<InForce>;
  const value =
    holdsList(definition) || !entry?.value || entry.issues.length === 0 ? truncate(text) : describeValue(entry.value);
  const texts = wrong.map((one) => truncate(one.text));
  const found = wrong.length > 1 ? joinList(texts, "and", 4) : value;
  if (definition.kind === "listener" && entry) return `cupsd has ${truncate(lineText(entry))}`;
  return `${entry ? "this is" : "the default is"} ${found}${amount === Infinity ? ", which is no limit" : ""}`;
}

function unmetOf(model: Model, bounds: Bounds, isAlwaysRead: IsAlwaysRead): UnmetValue[] {
  const { definition, reason } = bounds;
  const unmet = (found: string, parts: Partial<UnmetValue>): UnmetValue => {
    const message =
      `expect.${definition.name} asks for ${describeBounds(bounds)}, but ${found}. ${reason ?? ""}`.trim();
    return { bounds, entry: undefined, wrong: [], missing: [], message, ...parts };
  };
  const items = inForce(model, definition, isAlwaysRead);
  if (!items) {
    const isForbiddenOnly = !(bounds.allowed ?? bounds.min ?? bounds.max);
    const why = definition.available ? `no line sets it` : `CUPS ${model.release.name} does not have it`;
    return isForbiddenOnly ? [] : [unmet(why, {})];
  }
  const notAllowed = items.filter((item) => !isAllowedBy(item, bounds));
  const byLine = groupBy(notAllowed, ({ entry }) => entry);
  const missing = bounds.required.filter((item) => !isAmong(item, items, definition));
  const isKnown = !model.documents[0].template || linesAbout(model, definition).every(isParsedEntry);
  if (byLine.size > 0)
    return [...byLine].map(([entry, wrong]) => unmet(describeFound(wrong, bounds), { entry, wrong, missing }));
  if (missing.length === 0 || !isKnown) return [];
  return [
    unmet(`it lacks ${joinList(missing.map(({ text }) => truncate(text)))}`, { entry: items.at(-1)?.entry, missing }),
  ];
}

/** Each directive is held against the one of the two files that has it. */
export function unmetValues(
  model: Model,
  expect: ValueExpectations | undefined,
  isAlwaysRead: IsAlwaysRead = (entries) => entries.length > 0,
): UnmetValue[] {
  const own = expectedBounds(expect, model.release).filter(({ definition }) => definition.file === model.kind);
  return own.flatMap((bounds) => unmetOf(model, bounds, isAlwaysRead));
}

/** One that held before. For a list, an item that was not wrong before. */
export function newlyUnmetValue(
  before: Model,
  after: Model,
  expect: ValueExpectations | undefined,
): UnmetValue | undefined {
  const keysIn = ({ bounds: { definition }, wrong, missing }: UnmetValue): string[] =>
    (holdsList(definition) ? [...wrong, ...missing].flatMap(({ keys }) => keys) : [""]).map(
      (key) => `${definition.name} ${key}`,
    );
  const known = new Set(unmetValues(before, expect).flatMap(keysIn));
  return unmetValues(after, expect).find((unmet) => keysIn(unmet).some((key) => !known.has(key)));
}

/** To follow "Not checked: ". */
export function uncheckedValues(model: Model, expect: ValueExpectations | undefined): string[] {
  return expectedBounds(expect, model.release).flatMap(({ definition }) => {
    if (model.kind === "cupsd.conf" && !isSettingKnown(model, definition.name))
      return [`expect.${definition.name}, since there is no cups-files.conf beside this file.`];
    const lines = model.documents[0].template ? linesAbout(model, definition) : [];
    const unknown = lines.find(({ statement }) => hasPlaceholder(statement))?.statement;
    return unknown
      ? [`expect.${definition.name}, which hangs on the placeholder on ${describeLineNumber(unknown)}.`]
      : [];
  });
}
