// A new block starts with the access rules that applied before it existed, so that creating it changes nothing by
// itself. A new <Location /admin/log>, for example, gets the lines of <Location /admin>.

import { toByteString } from "../../access/decide/request/request-path.js";
import { LocationIndex } from "../../access/decide/server/location-index.js";
import { limitIn } from "../../access/decide/server/server.js";
import { ANY_OPERATION, findOperation, LIMIT_METHODS } from "../../config/catalog/operations/operations.js";
import { describeSection, isLimitExcept, type Section } from "../../config/model/model.js";
import { builtInPolicy, defaultPolicyOf } from "../../config/model/read/default-policy.js";
import { limitMethodMask } from "../../config/model/read/location-block.js";
import { effectiveValue } from "../../config/model/settings/effective.js";
import { lineText } from "../../config/model/statements.js";
import type { TextEdit } from "../../util/edit.js";
import { quote } from "../../util/escape.js";
import { asciiLower, type Word, wordsOf } from "../../util/words.js";
import type { Draft, NoteContent } from "../draft.js";
import { writeTag } from "../lines/write-value.js";
import { findLimit, limitCodes, outerSections, type Scope } from "../scope.js";
import { type BlockOutline, bodyOf, defaultBlockPosition, insertBlock, replaceTagArgument } from "./block-edits.js";

export interface NewBlock {
  outline: BlockOutline;
  /** The existing block whose lines the new one copies. */
  source: Section | undefined;
  /** True if the new Limit's operations or methods are taken out of the tag of `source`. */
  splitsSource: boolean;
  /** The edits that insert the new block with the given body. */
  write(body: BlockOutline["body"]): TextEdit[];
  note: NoteContent;
}

function topLevelBlock(
  draft: Draft,
  outline: BlockOutline,
  place: Section["place"],
  source: Section | undefined,
  rulesOrigin: string,
): NewBlock {
  const { top } = draft.model;
  const write = (body: BlockOutline["body"]): TextEdit[] => [
    insertBlock(draft, top, { ...outline, body }, defaultBlockPosition(draft, top, place)),
  ];
  const created = `Created ${outline.open} with the access rules of ${rulesOrigin}.`;
  return { outline, source, splitsSource: false, write, note: created };
}

function newPolicy(draft: Draft, name: string): NewBlock {
  const { model } = draft;
  const currentDefault = defaultPolicyOf(model);
  const becomesDefault = ["default", asciiLower(String(effectiveValue(model, "DefaultPolicy")))].includes(
    asciiLower(name),
  );
  const source = currentDefault.builtIn && !becomesDefault ? builtInPolicy(model.release, true) : currentDefault;
  const leaks = currentDefault.builtIn && becomesDefault && model.release.traits.builtInPolicyLeaks;
  const origin = source.builtIn ? "the built-in policy" : `the policy ${quote(source.name)}`;
  const outline = { open: writeTag("Policy", name, model.release), body: source.sections.flatMap(bodyOf) };
  const block = topLevelBlock(draft, outline, "policy", source.sections[0], origin);
  return leaks ? { ...block, note: { kind: "open-policy", tag: outline.open } } : block;
}

function newLocation(draft: Draft, path: string): NewBlock {
  const { model } = draft;
  const section = new LocationIndex(model).forPrefix(toByteString(path, draft.document.encoding), "GET")?.section;
  const source = (section?.place === "location-limit" ? section.parent : section) ?? undefined;
  const copied = model.top.sections.filter(
    ({ place, open }) => place === "location" && open?.value === source?.open?.value,
  );
  const open = writeTag("Location", path, model.release);
  const outline = { open, body: source ? copied.flatMap(bodyOf) : ["Order allow,deny"] };
  const origin = source ? describeSection(source) : "a path with no Location";
  return topLevelBlock(draft, outline, "location", source, origin);
}

/** The scope's methods or operations, as CUPS spells them. */
function canonicalLimitWords({ location, limit = "" }: Scope): string {
  const spell = ({ text }: Word): string =>
    location === undefined ? (findOperation(text)?.name ?? text) : text.toUpperCase();
  return wordsOf(limit).map(spell).join(" ");
}

/**
 * The argument that a Limit's tag needs in order to stop covering the scope's methods or operations. A Limit loses
 * those words, and a LimitExcept gains them.
 */
export function limitWordsExcluding(draft: Draft, limit: Section, scope: Scope): string {
  const codes: (number | undefined)[] = limitCodes(draft.model, scope);
  if (isLimitExcept(limit))
    return [...limit.targets.map(({ word }) => word.text), canonicalLimitWords(scope)].join(" ");
  const kept = limit.targets.flatMap(({ word, code }) => {
    if (scope.location !== undefined && word.text === "ALL")
      return LIMIT_METHODS.filter((method) => method !== "ALL" && !codes.includes(limitMethodMask(method)));
    return codes.includes(code) ? [] : [word.text];
  });
  return kept.join(" ");
}

/** A Limit for methods or operations that so far share `shared` with others. */
function splitFromLimit(draft: Draft, scope: Scope, open: string, shared: Section): NewBlock {
  const words = canonicalLimitWords(scope);
  const write = (body: BlockOutline["body"]): TextEdit[] => [
    ...replaceTagArgument(draft, shared, limitWordsExcluding(draft, shared, scope)),
    insertBlock(draft, shared.parent as Section, { open, body }, { after: shared }),
  ];
  const note = `Moved ${words} into a Limit of ${words.includes(" ") ? "their" : "its"} own.`;
  return { outline: { open, body: bodyOf(shared) }, source: shared, splitsSource: true, write, note };
}

/**
 * cupsd corrupts a list that a Limit inherits and adds to, so the Limit goes first and gets its own copy of each line.
 */
function newLocationLimit(draft: Draft, scope: Scope, open: string): NewBlock {
  const locations = outerSections(draft, scope);
  const source = locations[0] as Section;
  const outline = { open, body: locations.flatMap(({ entries }) => entries.map(lineText)) };
  const write = (body: BlockOutline["body"]): TextEdit[] => [insertBlock(draft, source, { open, body }, "start")];
  const note = `Created ${open} with the access rules of its Location.`;
  return { outline, source, splitsSource: false, write, note };
}

function newPolicyLimit(draft: Draft, scope: Scope, open: string): NewBlock {
  const { release, policies } = draft.model;
  const parent = outerSections(draft, scope).at(-1) as Section;
  const policy = policies.get(asciiLower(scope.policy ?? ""));
  const source = policy && limitIn(policy, limitCodes(draft.model, scope)[0] ?? ANY_OPERATION)?.section;
  const order = release.traits.unlistedOperationIsAllowed ? "deny,allow" : "allow,deny";
  return {
    outline: { open, body: source ? bodyOf(source) : [`Order ${order}`] },
    source,
    splitsSource: false,
    write: (body) => [insertBlock(draft, parent, { open, body }, defaultBlockPosition(draft, parent, "policy-limit"))],
    note: `Created ${open}${source ? " with the access rules that applied to it before" : ""}.`,
  };
}

function newLimit(draft: Draft, scope: Scope): NewBlock {
  const open = writeTag("Limit", canonicalLimitWords(scope), draft.model.release);
  const shared = findLimit(draft, scope)?.limit;
  if (shared) return splitFromLimit(draft, scope, open, shared);
  return scope.location === undefined ? newPolicyLimit(draft, scope, open) : newLocationLimit(draft, scope, open);
}

/**
 * Plans the outermost block that a scope lacks: its Location or Policy if the file has none, and otherwise its Limit.
 */
export function newBlockFor(draft: Draft, scope: Scope): NewBlock {
  if (outerSections(draft, scope).length > 0) return newLimit(draft, scope);
  return scope.location === undefined ? newPolicy(draft, scope.policy ?? "") : newLocation(draft, scope.location);
}
