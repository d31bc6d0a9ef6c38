import { type Definition, findDirective } from "../../catalog/directives/definitions.js";
import { defaultValue } from "../../values/plain.js";
import type { Value } from "../../values/value.js";
import type { Model, ReadEntry } from "../model.js";

function holderOf(model: Model, name: string): { holder: Model | null; definition: Definition } {
  const definition = findDirective(name, model.release) as Definition;
  return { holder: definition.file === model.kind ? model : model.files, definition };
}

/** The lines that write a top-level setting, from whichever of the two files holds it. */
export function entriesFor(model: Model, name: string): ReadEntry[] {
  const { holder, definition } = holderOf(model, name);
  return holder?.settings.get(definition.setting) ?? [];
}

export function effectiveValue(model: Model, name: string): Value["value"] | undefined {
  return (entriesFor(model, name).at(-1)?.value ?? defaultValue(holderOf(model, name).definition, model.release))
    ?.value;
}

export function listedNames(model: Model, name: string): string[] {
  return entriesFor(model, name).flatMap(({ value }) => (value.kind === "list" ? value.value : []));
}

/** parse_fatal_errors: "all" sets every kind, a minus clears one, and "none" does nothing. */
export function isFatalKind(model: Model, kind: "config" | "listen" | "permissions" | "unknown"): boolean {
  const { value } = entriesFor(model, "FatalErrors").at(-1) ?? {};
  const words = value?.kind === "list" ? value.value : ["config"];
  const last = words.findLast((word) => word === "all" || word === kind || word === `-${kind}`);
  const known = (findDirective("FatalErrors", model.release) as Definition).keywords.includes(kind);
  return known && last !== undefined && !last.startsWith("-");
}

/** Whether the file that holds a setting is at hand, so that a missing line means the default. */
export function isAtHand(model: Model, name: string): boolean {
  return holderOf(model, name).holder !== null;
}

/** Undefined where the file is not at hand, or leaves it to a build whose default is not known. */
export function systemGroupsOf(model: Model): string[] | undefined {
  const listed = listedNames(model, "SystemGroup");
  if (listed.length > 0) return listed;
  const usual = isAtHand(model, "SystemGroup") ? effectiveValue(model, "SystemGroup") : undefined;
  return Array.isArray(usual) ? usual.map(String) : undefined;
}

export function stripsUserDomain(model: Model): boolean {
  return model.release.traits.alwaysStripsUserDomain || effectiveValue(model, "StripUserDomain") === true;
}

export function isAnnouncing(model: Model): boolean {
  const protocols = [effectiveValue(model, "BrowseLocalProtocols")].flat();
  return effectiveValue(model, "Browsing") === true && protocols.some((protocol) => protocol !== "none");
}
