// Every wording of an edit: in prose, and as the command that makes it.

import type { Server } from "../../access/decide/server/server.js";
import { describeSection, type Model } from "../../config/model/model.js";
import { newBlockFor } from "../../edit/blocks/new-block.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Draft } from "../../edit/draft.js";
import { type Scope, sectionsOf } from "../../edit/scope.js";
import { joinList, sentenceCase } from "../../util/english.js";
import { commandForMessage, escapeControls, truncate } from "../../util/escape.js";
import { readable } from "../../util/source.js";
import { type Remedy, stepAt } from "./step.js";

const VERBS = [
  { action: "add", verb: "add", preposition: "to" },
  { action: "set", verb: "write", preposition: "in" },
  { action: "unset", verb: "remove", preposition: "from" },
] as const;

/** The line that an edit writes or removes, such as "Allow @LOCAL". */
export function directiveText({ name, value }: Edit): string {
  return value === "" ? name : `${name} ${value}`;
}

/** Words edits of one block, such as "write AuthType Basic in this block, and remove Satisfy any". */
export function describeEdits(edits: readonly Edit[], block?: string): string {
  const clauses: string[] = [];
  for (const { action, verb, preposition } of VERBS) {
    const lines = edits.filter((edit) => edit.action === action).map(directiveText);
    if (lines.length === 0) continue;
    const where = block !== undefined && clauses.length === 0 ? ` ${preposition} ${block}` : "";
    clauses.push(`${verb} ${joinList(lines)}${where}`);
  }
  return clauses.join(", and ");
}

/** The tags of an edit's scope, such as "<Policy default> <Limit Cancel-Job>". */
function tagsOf({ location, policy, limit }: Edit): string {
  const blocks = Object.entries({ Location: location, Policy: policy, Limit: limit });
  return blocks.flatMap(([kind, argument]) => (argument === undefined ? [] : [`<${kind} ${argument}>`])).join(" ");
}

/** Words edits of any blocks without reading the file, such as "add Port 631, then add Allow all in <Location />". */
export function describeEditsInOrder(edits: readonly Edit[]): string {
  const clauses = edits.map((edit) => {
    const tags = tagsOf(edit);
    return tags === "" ? describeEdits([edit]) : `${describeEdits([edit])} in ${tags}`;
  });
  return clauses.join(", then ");
}

/** The arguments that follow the file in `cupsconf add`, `set` or `unset`. */
export function editArguments({ name, value, location, policy, limit }: Edit): string[] {
  const scope = Object.entries({ location, policy, limit });
  const flags = scope.flatMap(([flag, argument]) => (argument === undefined ? [] : [`--${flag}`, argument]));
  return value === "" ? [name, ...flags] : [name, value, ...flags];
}

/** The command that makes an edit in the model's file, quoted for a shell. */
export function editCommandLine({ setup, documents }: Model, edit: Edit): string {
  const { fileName = "cupsd.conf", cups, repeatedFlags } = setup.options;
  const releaseFlags = cups ? ["--cups", cups] : [];
  // A name that starts with a dash would be read as a flag.
  const file = fileName.startsWith("-") ? `./${fileName}` : fileName;
  const args = editArguments(edit).map((argument) => readable(argument, documents[0].encoding));
  return commandForMessage("cupsconf", edit.action, file, ...args, ...(repeatedFlags ?? releaseFlags));
}

/** Names the block of a scope, or the one that an edit there would create. */
function describeScope(draft: Draft, scope: Scope): string {
  const { location, limit } = scope;
  const [section] = sectionsOf(draft, scope);
  if (section) return describeSection(section);
  if (limit !== undefined)
    return `a Limit for ${escapeControls(limit)} alone${location ? ` in <Location ${truncate(location)}>` : ""}`;
  const { source } = newBlockFor(draft, scope);
  return `a new <Location ${truncate(location ?? "")}>${source ? ` that copies ${describeSection(source)}` : ""}`;
}

/** Words an edit that only creates a Location: one that sets the Order which the new block copies anyway. */
function describeCopy(draft: Draft, edit: Edit): string | undefined {
  const { location, limit, name, value } = edit;
  if (name !== "Order" || location === undefined || limit !== undefined) return undefined;
  const { source } = newBlockFor(draft, edit);
  if (!source || source.rules?.order !== value) return undefined;
  return `Copy ${describeSection(source)} as <Location ${truncate(location)}>, which keeps today's rules there.`;
}

function describeSuggestedEdit(draft: Draft, edit: Edit, isAlternative: boolean): string {
  const isInBlock = (edit.location ?? edit.policy) !== undefined;
  const block = isInBlock ? describeScope(draft, edit) : undefined;
  const clause = describeEdits([{ ...edit, value: escapeControls(edit.value) }], block);
  return isAlternative && edit.action === "add" ? `Or ${clause}.` : `${sentenceCase(clause)}.`;
}

/** An edit as a step of a suggestion. `isAlternative` says that the step before it is another way to the same end. */
export function remedyFor(draft: Draft, server: Server, edit: Edit, isAlternative: boolean): Remedy {
  const [section] = sectionsOf(draft, edit);
  const copy = section ? undefined : describeCopy(draft, edit);
  const message = copy ?? describeSuggestedEdit(draft, edit, isAlternative);
  return { ...stepAt(server, section?.open, message), edit };
}
