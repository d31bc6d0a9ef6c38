// This folder answers questions about a finished Model: the value that takes effect (here), the listeners that really
// open (binding.ts), what a Policy keeps private (privacy.ts), and what replaces an old directive (successors.ts).
//
// For example, effectiveValue(model, "LogLevel") is the value of the last LogLevel line, or else the release's default.

import { readable } from "../../../util/source.js";
import { type Definition, findDirective } from "../../catalog/directives/definitions.js";
import type { Value } from "../../values/value.js";
import type { Model, ParsedEntry } from "../model.js";

function definitionOf(model: Model, name: string): Definition {
  return findDirective(name, model.release) as Definition;
}

/** The model of the file that a directive belongs in. Null if that is the other file, and it was not given. */
function modelWith(model: Model, definition: Definition): Model | null {
  return definition.file === model.kind ? model : model.cupsFilesModel;
}

/** The lines that write a top-level setting, from whichever of the two files holds it. */
export function entriesFor(model: Model, name: string): ParsedEntry[] {
  const definition = definitionOf(model, name);
  return modelWith(model, definition)?.settings.get(definition.setting) ?? [];
}

/** The value of a top-level setting's last line, or else its default. */
export function effectiveValue(model: Model, name: string): Value["value"] | undefined {
  const written = entriesFor(model, name).at(-1);
  if (written) return written.value.value;
  const definition = definitionOf(model, name);
  return definition.default === undefined ? undefined : model.values.read(definition, definition.default).value?.value;
}

/** The names of a line that holds a list, by default as people and other files spell them. */
export function namesOfEntry({ value, statement }: ParsedEntry, spell: typeof readable = readable): string[] {
  return value.kind === "list" ? value.value.map((name) => spell(name, statement.document.encoding)) : [];
}

export function listedNames(model: Model, name: string): string[] {
  return entriesFor(model, name).flatMap((entry) => namesOfEntry(entry));
}

/** parse_fatal_errors: "all" sets every kind, a minus clears one, and "none" does nothing. */
export function isFatalKind(model: Model, kind: "config" | "listen" | "permissions" | "unknown"): boolean {
  const { value } = entriesFor(model, "FatalErrors").at(-1) ?? {};
  const words = value?.kind === "list" ? value.value : ["config"];
  const last = words.findLast((word) => word === "all" || word === kind || word === `-${kind}`);
  const known = definitionOf(model, "FatalErrors").keywords.includes(kind);
  return known && last !== undefined && !last.startsWith("-");
}

/** Whether the file that a setting belongs in was given, so that a missing line means the default. */
export function isSettingKnown(model: Model, name: string): boolean {
  return modelWith(model, definitionOf(model, name)) !== null;
}

/**
 * The groups of @SYSTEM. Undefined if cups-files.conf was not given, or relies on a build's default that is not known.
 */
export function systemGroupsOf(model: Model): string[] | undefined {
  const listed = listedNames(model, "SystemGroup");
  if (listed.length > 0) return listed;
  const usual = isSettingKnown(model, "SystemGroup") ? effectiveValue(model, "SystemGroup") : undefined;
  return Array.isArray(usual) ? usual.map(String) : undefined;
}

export function stripsUserDomain(model: Model): boolean {
  return model.release.traits.alwaysStripsUserDomain || effectiveValue(model, "StripUserDomain") === true;
}

export function isAnnouncing(model: Model): boolean {
  const protocols = [effectiveValue(model, "BrowseLocalProtocols")].flat();
  return effectiveValue(model, "Browsing") === true && protocols.some((protocol) => protocol !== "none");
}
