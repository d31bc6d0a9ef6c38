import { append, memoize } from "../../../util/collections.js";
import { FILTER_VARIABLES } from "../../catalog/directives/environment.js";
import type { Listener } from "../../syntax/typed-value.js";
import { endpointsOf } from "../../values/listener.js";
import { isParsedEntry, type Model, type ParsedEntry } from "../model.js";
import { effectiveValue, entriesFor, isFatalKind } from "../settings/effective.js";
import { type Statement, tagOf } from "../statements.js";
import { readLocation } from "./location-block.js";
import { readPolicy } from "./policy-block.js";
import type { StatementCursor } from "./statement-cursor.js";

/** Maps each endpoint's key to the first line that listens there. Each model gets one such map, through `memoize`. */
const firstListenLines = (): Map<string, Statement> => new Map();

function addListener(cursor: StatementCursor, entry: ParsedEntry, listener: Listener): void {
  const { model } = cursor;
  const { statement, section, definition } = entry;
  const opened = memoize(model, firstListenLines);
  let other: Statement | undefined;
  for (const { scope, family, host, key, port } of endpointsOf(listener)) {
    other = opened.get(key) ?? other;
    if (opened.has(key)) continue;
    opened.set(key, statement);
    model.listeners.push({ scope, family, host, key, port, tls: definition.name.startsWith("SSL"), entry });
  }
  if (other) cursor.logError({ kind: "duplicate-listener", statement, section, other }, false);
}

/** The environment variables that a SetEnv or PassEnv line names. */
export function environmentVariablesOf({ definition, value }: ParsedEntry): string[] {
  if (definition.name === "SetEnv" && value.kind === "variable") return [value.value.name];
  return definition.name === "PassEnv" && value.kind === "list" ? value.value : [];
}

function applySetting(cursor: StatementCursor, entry: ParsedEntry): void {
  const { model } = cursor;
  const { statement, section, definition, value } = entry;
  append(model.settings, definition.setting, entry);
  if (value.kind === "listener") addListener(cursor, entry, value.value);
  if (
    model.release.traits.protectsFilterEnvironment &&
    environmentVariablesOf(entry).some((name) => FILTER_VARIABLES.has(name))
  ) {
    cursor.logError({ kind: "filter-variable", statement, section }, true);
  }
}

/** Reads the top level of a file, as read_cupsd_conf and read_cups_files_conf do. */
export function readTop(cursor: StatementCursor, include: (entry: ParsedEntry) => void): void {
  const { model } = cursor;
  for (let statement = cursor.next(); statement; statement = cursor.next()) {
    const tag = model.kind === "cupsd.conf" ? tagOf(statement) : "";
    if (tag === "<location" && statement.value !== null) readLocation(cursor, statement, statement.value);
    else if (tag === "<policy" && statement.value !== null) readPolicy(cursor, statement, statement.value);
    else {
      const entry = cursor.readEntry(statement, model.top);
      if (!isParsedEntry(entry)) continue;
      applySetting(cursor, entry);
      if (entry.definition.name === "Include") include(entry);
    }
  }
}

/**
 * Group may not be one of SystemGroup. Without the machine's group file, only equal names are known to be one group.
 */
function checkSystemGroup(model: Model): void {
  const group = effectiveValue(model, "Group");
  const clash = model.settings
    .get("SystemGroup")
    ?.find(({ value }) => value.kind === "list" && value.value.includes(String(group)));
  if (!clash) return;
  const stops = isFatalKind(model, "config") || isFatalKind(model, "permissions");
  const { statement } = entriesFor(model, "Group").at(-1) ?? clash;
  const fatal = stops && model.release.traits.groupInSystemGroupIsFatal;
  model.cupsdErrors.push({ kind: "system-group", statement, section: model.top, fatal, other: clash.statement });
}

/** The checks that cupsdReadConfiguration makes after it has read the files. */
export function checkAfterReading(model: Model): void {
  const { traits } = model.release;
  const section = model.top;
  checkSystemGroup(model);
  if (model.kind !== "cupsd.conf") return;
  if (model.listeners.length === 0 && !model.documents[0].template && !model.setup.isFragment) {
    model.cupsdErrors.push({ kind: "no-listener", statement: null, section, fatal: traits.missingListenerIsFatal });
  }
  const errorPolicy = entriesFor(model, "ErrorPolicy").at(-1);
  if (errorPolicy?.statement.value === null && traits.checksErrorPolicy) {
    errorPolicy.issues = [
      { type: "rejected", message: "ErrorPolicy needs a value: without one this release crashes." },
    ];
    model.cupsdErrors.push({
      kind: "value",
      statement: errorPolicy.statement,
      section,
      fatal: true,
      issue: errorPolicy.issues[0],
    });
  }
}
