import { limitIn } from "../access/decide/server/server.js";
import type { Definition } from "../config/catalog/directives/definitions.js";
import { operationCode } from "../config/catalog/operations/operations.js";
import { type Entry, isParsedEntry, type ParsedEntry, type Section } from "../config/model/model.js";
import { effectiveEntries } from "../config/model/overrides.js";
import { defaultPolicyOf } from "../config/model/read/default-policy.js";
import { defaultValue, formatValue, type Plain, toPlain } from "../config/values/plain.js";
import { uniqueBy } from "../util/collections.js";
import { badOption } from "../util/error.js";
import { asciiLower, wordsOf } from "../util/words.js";
import type { Draft } from "./draft.js";
import { describeTag, findLimit, outerSections, type Scope } from "./scope.js";

/** The effective value of a directive. */
export interface Setting<V = Plain> {
  /**
   * Times in seconds, sizes in bytes, lists as arrays. Null when there is none, or the default depends on the machine.
   */
  value: V | null;
  /** The value as a config file spells it, one element for each line. */
  text: string[];
  isDefault: boolean;
  lines: number[];
}

/** The lines that apply in a scope. For a Location's Limit, these include the Location's lines above the Limit. */
function entriesInForce(draft: Draft, scope: Scope): Entry[] {
  const { model } = draft;
  const defaultPolicy = defaultPolicyOf(model);
  const isBuiltIn = defaultPolicy.builtIn && asciiLower(scope.policy ?? "") === "default";
  const outer: Section[] = isBuiltIn ? defaultPolicy.sections : outerSections(draft, scope);
  if (outer.length === 0) {
    const tag = describeTag({ ...scope, limit: undefined });
    throw badOption(`The file has no ${tag}. To see which rules apply to a request, use cupsconf explain.`);
  }
  const outerEntries = outer.flatMap(({ entries }) => entries);
  if (scope.limit === undefined) return outerEntries;
  if (scope.location !== undefined) {
    const limit = findLimit(draft, scope)?.limit;
    if (!limit) return outerEntries;
    const inherited = outerEntries.filter(({ statement }) => statement.node.start < (limit.open?.node.start ?? 0));
    return [...inherited, ...limit.entries];
  }
  const code = operationCode(wordsOf(scope.limit)[0]?.text ?? "", model.release) ?? 0;
  return limitIn(model.policies.get(asciiLower(scope.policy ?? "")) ?? defaultPolicy, code)?.section.entries ?? [];
}

/** The value of some lines of one directive, as JSON has it: all the items of a list, or else the last value. */
export function plainOf(entries: readonly ParsedEntry[]): Plain | undefined {
  const values = entries.map(({ value, definition, statement }) => toPlain(value, definition, statement.value ?? ""));
  return entries[0]?.definition.repeats ? values.flat().map(String) : values.at(-1);
}

export function lookUp(draft: Draft, definition: Definition, scope: Scope): Setting {
  const entries = effectiveEntries(
    entriesInForce(draft, scope)
      .filter(isParsedEntry)
      .filter((entry) => entry.definition.setting === definition.setting),
  );
  // The lines of the built-in policy are in no file.
  const written = entries.filter(({ statement }) => draft.model.documents.includes(statement.document));
  if (entries.length > 0) {
    // For a line that cupsd misreads, give the value that cupsd takes from it.
    const text = entries.map((entry) =>
      entry.issues.length > 0 || entry.statement.value === null
        ? formatValue(plainOf([entry]) ?? "", definition)
        : entry.statement.value,
    );
    const lines = written.map(({ statement }) => statement.node.line);
    return { value: plainOf(entries) ?? null, text, isDefault: written.length === 0, lines };
  }
  const value = defaultValue(definition, draft.model.release);
  const plain = value ? toPlain(value, definition, "") : null;
  return { value: plain, text: value ? [definition.default ?? ""] : [], isDefault: true, lines: [] };
}

/** Each directive that a scope sets, by name, in the order of the file. */
export function settingsIn(draft: Draft, scope: Scope): Map<string, Setting> {
  const definitions = entriesInForce(draft, scope)
    .filter(isParsedEntry)
    .map(({ definition }) => definition);
  return new Map(
    uniqueBy(definitions, ({ setting }) => setting).map((definition) => [
      definition.name,
      lookUp(draft, definition, scope),
    ]),
  );
}
