// Fills the Model by following the scheduler's conf.c. A StatementCursor hands out the statements in order, and records
// each error that cupsd would log. top-level.ts reads the top level, and passes the cursor to location-block.ts or
// policy-block.ts at an opening tag, as cupsd passes its file to read_location and read_policy.
//
// For example, a <Location /> that is never closed takes all the lines below it, and ends in a fatal "unclosed" error.

import { quote } from "../../../util/escape.js";
import { LIMITS, limitExceeded } from "../../../util/limits.js";
import type { Issue } from "../../values/value.js";
import type { Document } from "../document.js";
import type { Model, ModelSetup, ParsedEntry, Section } from "../model.js";
import { entriesFor } from "../settings/effective.js";
import { statementsOf } from "../statements.js";
import { ValueCache } from "../value-cache.js";
import { applyStartupFacts } from "./apply-start.js";
import { StatementCursor } from "./statement-cursor.js";
import { checkAfterReading, readTop } from "./top-level.js";

/**
 * Reads a document as cupsd does, except that it goes on after a fatal error.
 * With `repair`, broken blocks are read as they were meant instead.
 */
export function buildModel(document: Document, setup: ModelSetup, repair = false): Model {
  const top: Section = {
    place: "top",
    open: null,
    close: null,
    parent: null,
    entries: [],
    sections: [],
    rules: null,
    targets: [],
  };
  const model: Model = {
    setup,
    release: setup.release,
    kind: setup.kind,
    documents: [document],
    top,
    sections: [],
    entries: [],
    settings: new Map(),
    listeners: [],
    locations: new Map(),
    policies: new Map(),
    cupsdErrors: [],
    includeAborted: false,
    memo: new Map(),
    cupsFilesModel: setup.files ?? null,
    values: setup.values ?? new ValueCache(setup.release),
  };
  const includeStack: Document[] = [];
  let includes = 0;

  function read(current: Document): void {
    includeStack.push(current);
    const isIncluded = includeStack.length > 1;
    const cursor = new StatementCursor(model, statementsOf(current, model.release, repair), isIncluded, repair);
    readTop(cursor, include);
    includeStack.pop();
  }

  function include({ statement, value }: ParsedEntry): void {
    if (!setup.include) return;
    const path = String(value.value);
    const included = setup.include(path, entriesFor(model, "ServerRoot").at(-1)?.statement.value ?? undefined);
    const logError = (issue: Issue): void => {
      model.cupsdErrors.push({ kind: "include", statement, section: top, fatal: issue.type === "rejected", issue });
    };
    if (!included) {
      const wildcard = /[*?]/.test(path) ? " Include takes no wildcards." : "";
      const message = `${quote(path)} cannot be read from here. If cupsd cannot read it either, it logs an error and continues.${wildcard}`;
      logError({ type: "skipped", message });
    } else if (includeStack.includes(included)) {
      const message = `${quote(path)} is already being read, so the files include each other until cupsd crashes.`;
      logError({ type: "rejected", message });
    } else {
      if (includeStack.length > LIMITS.includeDepth)
        throw limitExceeded(`Include goes more than ${LIMITS.includeDepth} files deep`);
      if (++includes > LIMITS.includes) throw limitExceeded(`Include is used more than ${LIMITS.includes} times`);
      if (!model.documents.includes(included)) model.documents.push(included);
      read(included);
    }
  }

  read(document);
  checkAfterReading(model);
  if (setup.options.start && model.kind === "cupsd.conf") applyStartupFacts(model, setup.options.start);
  return model;
}
