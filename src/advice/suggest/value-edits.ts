// The edits that give a directive the nearest value that `expect` allows. If MaxJobs is 500 and `expect` has a `max` of
// 100, for example, the edit sets it to 100. Unlike a goal about access, this needs no search.

import { compareModels } from "../../access/diff/diff.js";
import { holdsList, isAllowedBy, type ValueItem, valueItemOf } from "../../access/matrix/expect/expected-values.js";
import type { UnmetValue } from "../../access/matrix/expect/unmet-values.js";
import type { Model } from "../../config/model/model.js";
import { isNetworkListener } from "../../config/model/settings/binding.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import { INT_MAX } from "../../config/values/integer.js";
import { endpointsOf } from "../../config/values/listener.js";
import { defaultValue } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import type { Value } from "../../config/values/value.js";
import { type Edit, tryEdit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import { memoize } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";

/** Takes the place of Infinity, which means "no limit", so that the distance between two such values is a number. */
const HUGE_AMOUNT = INT_MAX ** 2;

const IPP_PORT = 631;

/** A word, or the key of a socket, in the form that an expectation's bounds are checked against. */
function plainItem(text: string): ValueItem {
  return { text, keys: [text], amount: undefined };
}

/** The values to choose from: those that the expectation lists, or else its limits and the directive's keywords. */
function possibleValues({ allowed, min, max, definition }: UnmetValue["constraints"]): ValueItem[] {
  if (allowed) return allowed;
  const keywords = definition.kind === "boolean" ? [] : definition.keywords.map(plainItem);
  return [min, max, ...keywords].filter((value) => value !== undefined);
}

/** The values that the expectation allows, those nearest to the current value first. */
function allowedValues(unmet: UnmetValue): string[] {
  const { constraints } = unmet;
  const [current] = unmet.wrong;
  // The catalog lists keywords in their natural order, such as the levels of LogLevel.
  const position = ({ amount, keys }: ValueItem): number =>
    Math.min(amount ?? constraints.definition.keywords.indexOf(keys[0] ?? ""), HUGE_AMOUNT);
  const distance = (value: ValueItem): number => {
    if (!current) return 0;
    // The largest value is the nearest to "no limit".
    if (current.amount === Infinity) return -(value.amount ?? 0);
    return Math.abs(position(value) - position(current));
  };
  const values = possibleValues(constraints).filter((value) => isAllowedBy(value, constraints));
  return values.sort((a, b) => distance(a) - distance(b)).map(({ text }) => text);
}

function weakensSecurity(model: Model, edit: Edit): boolean {
  if (model.documents[0].template) return false;
  const draft = tryEdit(memoize(model, Draft.ofModel), edit);
  const diff = draft && compareModels([model, draft.model]).diff;
  return diff?.widens === true;
}

function singleValueEdits(model: Model, unmet: UnmetValue): Edit[] {
  const { definition, allowed } = unmet.constraints;
  const edits = allowedValues(unmet).map((value): Edit => ({ action: "set", name: definition.name, value }));
  // If `expect` names exactly one value, the user chose it. Where we choose, the value must not weaken security.
  const edit = allowed?.length === 1 ? edits[0] : edits.find((candidate) => !weakensSecurity(model, candidate));
  return edit ? [edit] : [];
}

/** For a directive whose one line holds a list of keywords, such as SSLOptions. */
function keywordListEdit(model: Model, { constraints, wrong, missing }: UnmetValue): Edit {
  const { definition } = constraints;
  const lastEntry = entriesFor(model, definition.name).at(-1);
  const current = lastEntry ? lastEntry.value : defaultValue(definition, model.release);
  const currentWords = current?.kind === "list" ? current.value : [];
  const kept = currentWords.filter((word) => !wrong.some(({ text }) => text === word));
  const words = [...kept, ...missing.map(({ text }) => text)].join(" ");
  const noneKeyword = definition.keywords.find((word) => asciiLower(word) === "none");
  const insteadOfEmpty = constraints.allowed?.[0]?.text ?? noneKeyword ?? "";
  return { action: "set", name: definition.name, value: words || insteadOfEmpty };
}

/**
 * An allowed listener to add when a forbidden one is removed, if one is needed. A wildcard listener also served this
 * machine, and cupsd does not start with no listener at all.
 */
function replacementListener(model: Model, { constraints, entry }: UnmetValue): string | undefined {
  const { definition, allowed = [] } = constraints;
  if (definition.name.startsWith("SSL")) return undefined;
  const removed = entry?.value?.kind === "listener" ? endpointsOf(entry.value.value)[0] : undefined;
  const kept = model.listeners.filter(({ key }) => isAllowedBy(plainItem(key), constraints));
  const keepsLoopback = kept.some((socket) => socket.scope === "loopback" && socket.port === removed?.port);
  const losesLoopback = removed?.scope === "everywhere" && !keepsLoopback;
  const keepsLocalListener = kept.some((socket) => !isNetworkListener(socket));
  if (keepsLocalListener && !losesLoopback) return undefined;

  const parse = (text: string): ValueItem =>
    valueItemOf(readValue(text, definition, model.release).value as Value, definition, text);
  const port = removed?.port || IPP_PORT;
  const loopbacks = [parse(`localhost:${port}`), parse(`127.0.0.1:${port}`)];
  // A pattern such as "localhost:*" cannot be written as a listener.
  const fallbacks = kept.length === 0 ? allowed.filter(({ text }) => !text.endsWith("*")) : [];
  return [...loopbacks, ...fallbacks].find((listener) => isAllowedBy(listener, constraints))?.text;
}

/** For a directive that may be repeated, such as Listen: adds the missing items, and removes the forbidden ones. */
function repeatedDirectiveEdits(model: Model, unmet: UnmetValue): Edit[] {
  const { constraints, entry, wrong, missing } = unmet;
  const { name, kind } = constraints.definition;
  const edits = missing.map(({ text }): Edit => ({ action: "add", name, value: text }));
  const onlyRemovesListeners = kind === "listener" && wrong.length > 0 && missing.length === 0;
  const replacement = onlyRemovesListeners ? replacementListener(model, unmet) : undefined;
  // Port takes no address, so its replacement is a Listen line.
  if (replacement) edits.push({ action: "add", name: name === "Port" ? "Listen" : name, value: replacement });
  if (entry) {
    const writtenName = entry.definition?.name ?? name;
    for (const { text } of wrong) edits.push({ action: "unset", name: writtenName, value: text });
  }
  return edits;
}

export function editsForExpectedValue(model: Model, unmet: UnmetValue): Edit[] {
  const { definition } = unmet.constraints;
  if (!definition.available) return [];
  if (!holdsList(definition)) return singleValueEdits(model, unmet);
  if (definition.kind === "keywords") return [keywordListEdit(model, unmet)];
  return repeatedDirectiveEdits(model, unmet);
}
