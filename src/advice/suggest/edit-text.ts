import type { Server } from "../../access/decide/server/server.js";
import { describeSection, type Model } from "../../config/model/model.js";
import { newBlockFor } from "../../edit/blocks/new-block.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Draft } from "../../edit/draft.js";
import { type Scope, sectionsOf } from "../../edit/scope.js";
import { commandLine, truncate } from "../../util/words.js";
import { type Remedy, stepAt } from "./step.js";

/** A command of ours about this file, as it runs in a shell. */
function commandFor({ setup }: Model, command: string, ...words: string[]): string {
  const { fileName = "cupsd.conf", cups, repeatedFlags = cups ? ["--cups", cups] : [] } = setup.options;
  const file = fileName.startsWith("-") ? `./${fileName}` : fileName;

  return commandLine("cupsconf", command, file, ...words, ...repeatedFlags);
}

export function editCommandLine(model: Model, { action, name, value, location, policy, limit }: Edit): string {
  const scope = Object.entries({ location, policy, limit }).flatMap(([flag, given]) =>
    given === undefined ? [] : [`--${flag}`, given],
  );
  return commandFor(model, action, name, value, ...scope);
}

function describeScope(draft: Draft, scope: Scope): string {
  const { location, limit } = scope;
  const [section] = sectionsOf(draft, scope);
  if (section) return describeSection(section);
  if (limit !== undefined)
    return `a Limit for ${truncate(limit)} alone${location ? ` in <Location ${truncate(location)}>` : ""}`;
  const { source } = newBlockFor(draft, scope);
  return `a new <Location ${truncate(location ?? "")}>${source ? ` that copies ${describeSection(source)}` : ""}`;
}

/** For an edit that only has a new Location written, with the terms that apply there today. */
function describeCopy(draft: Draft, edit: Edit): string | undefined {
  const { location, limit, name, value } = edit;
  if (name !== "Order" || location === undefined || limit !== undefined) return undefined;
  const { source } = newBlockFor(draft, edit);
  if (!source || source.rules?.order !== value) return undefined;
  return `Copy ${describeSection(source)} as <Location ${truncate(location)}>, which keeps today's rules there.`;
}

export function remedyFor(draft: Draft, server: Server, edit: Edit, isAlternative: boolean): Remedy {
  const [verb, preposition] = {
    add: [isAlternative ? "Or add" : "Add", "to"],
    set: ["Write", "in"],
    unset: ["Remove", "from"],
  }[edit.action];
  const isInBlock = (edit.location ?? edit.policy) !== undefined;
  const where = isInBlock ? ` ${preposition} ${describeScope(draft, edit)}` : "";
  const [section] = sectionsOf(draft, edit);
  const copying = section ? undefined : describeCopy(draft, edit);
  const message = copying ?? `${verb} ${edit.name} ${truncate(edit.value)}${where}.`;
  return { ...stepAt(server, section?.open, message), edit };
}
