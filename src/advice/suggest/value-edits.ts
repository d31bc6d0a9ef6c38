// The edits that give a directive the nearest value that `expect` allows.

import { compareModels } from "../../access/diff/diff.js";
import { holdsList, isAllowedBy, type Named, namedOf } from "../../access/matrix/expect/expected-values.js";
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

/** The nearest first. */
function allowedValues({ bounds, wrong: [found] }: UnmetValue): string[] {
  const { allowed, min, max, definition } = bounds;
  const keyword = (text: string): Named => ({ text, keys: [text], amount: undefined });
  const others = definition.kind === "boolean" ? [] : definition.keywords.map(keyword);
  const candidates = (allowed ?? [min ?? [], max ?? [], others].flat()).filter((one) => isAllowedBy(one, bounds));
  // Keywords stand in the catalog in their order, as the levels of a log do.
  const rank = ({ amount, keys }: Named): number =>
    Math.min(amount ?? definition.keywords.indexOf(keys[0] ?? ""), INT_MAX ** 2);
  const distance = (one: Named): number =>
    found?.amount === Infinity ? -(one.amount ?? 0) : Math.abs(rank(one) - rank(found ?? one));
  return candidates.sort((a, b) => distance(a) - distance(b)).map(({ text }) => text);
}

function weakens(model: Model, edit: Edit): boolean {
  if (model.documents[0].template) return false;
  const draft = tryEdit(memoize(model, Draft.ofModel), edit);
  const diff = draft && compareModels([model, draft.model]).diff;
  return diff !== undefined && (diff.widens || diff.clearPasswords !== undefined);
}

/** A wildcard also served this machine, and cupsd does not start with no listener at all. */
function listenerInPlaceOf(model: Model, { bounds, entry }: UnmetValue): string | undefined {
  const { definition, allowed = [] } = bounds;
  const read = (text: string): Named =>
    namedOf(readValue(text, definition, model.release).value as Value, definition, text);
  const staying = model.listeners.filter(({ key }) =>
    isAllowedBy({ text: key, keys: [key], amount: undefined }, bounds),
  );
  const { port, scope } = (entry?.value?.kind === "listener" && endpointsOf(entry.value.value)[0]) || {};
  const isLocalLost =
    scope === "everywhere" && !staying.some((socket) => socket.scope === "loopback" && socket.port === port);
  if (definition.name.startsWith("SSL") || (!isLocalLost && staying.some((socket) => !isNetworkListener(socket))))
    return undefined;
  const local = ["localhost", "127.0.0.1"].map((host) => read(`${host}:${port || 631}`));
  const named = staying.length === 0 ? allowed.filter(({ text }) => !text.endsWith("*")) : [];
  return [...local, ...named].find((one) => isAllowedBy(one, bounds))?.text;
}

export function valueEdits(model: Model, unmet: UnmetValue): Edit[] {
  const { bounds, entry, wrong, missing } = unmet;
  const { name, available, kind } = bounds.definition;
  if (!available) return [];
  if (!holdsList(bounds.definition)) {
    const edits = allowedValues(unmet).map((value): Edit => ({ action: "set", name, value }));
    // The one value that is asked for is its owner's choice. Any other is ours.
    const edit = bounds.allowed?.length === 1 ? edits[0] : edits.find((one) => !weakens(model, one));
    return edit ? [edit] : [];
  }
  if (kind === "keywords") {
    const { value } = entriesFor(model, name).at(-1) ?? { value: defaultValue(bounds.definition, model.release) };
    const kept = (value?.kind === "list" ? value.value : []).filter((word) => !wrong.some(({ text }) => text === word));
    const words = [...kept, ...missing.map(({ text }) => text)].join(" ");
    const none = bounds.definition.keywords.find((word) => asciiLower(word) === "none");
    return [{ action: "set", name, value: words || (bounds.allowed?.[0]?.text ?? none ?? "") }];
  }
  const instead =
    kind === "listener" && wrong.length > 0 && missing.length === 0 ? listenerInPlaceOf(model, unmet) : undefined;
  const added = instead === undefined ? missing.map(({ text }) => text) : [instead];
  const own = entry?.definition?.name ?? name;
  return [
    ...added.map((value): Edit => ({ action: "add", name: name === "Port" && instead ? "Listen" : name, value })),
    ...(entry ? wrong : []).map(({ text }): Edit => ({ action: "unset", name: own, value: text })),
  ];
}
