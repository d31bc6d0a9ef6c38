// Converts between the text that a user gives or reads, and the way that a file spells it. spelling.ts says why
// the two differ in a file that is read as Latin-1.

import { findDirective } from "../config/catalog/directives/definitions.js";
import type { Scalar } from "../config/values/plain.js";
import { CupsconfError } from "../util/error.js";
import { quote } from "../util/escape.js";
import { type Encoding, readable } from "../util/source.js";
import type { Verb } from "./directive-step.js";
import type { Draft } from "./draft.js";
import { entriesOf } from "./lines/target.js";
import { resolveScope, type Scope, sectionsInForce, splitScope } from "./scope.js";
import { bothSpellings, isAscii, namesIn, spellBlockName, spellLike } from "./spelling.js";

/** The names that the lines of a directive have in a scope. */
function namesInScope(draft: Draft, name: string, scope: Scope): Set<string> {
  const definition = findDirective(name, draft.model.release);
  const sections = splitScope(draft, resolveScope(draft.model, scope)).flatMap((one) => sectionsInForce(draft, one));
  return namesIn(entriesOf({ draft, sections, name, definition }).map(({ statement }) => statement.value ?? ""));
}

export interface SpeltValues {
  values: Scalar[];
  /** Tells the user of each name that stays Latin-1, since cupsd may then not match it. */
  notes: string[];
}

/** The values of an edit, as a Latin-1 file is to have them. For unset, a name that it has in both forms gives both. */
export function spellValues(
  draft: Draft,
  verb: Verb,
  name: string,
  given: readonly Scalar[],
  scope: Scope,
): SpeltValues {
  const present = namesInScope(draft, name, scope);
  const namesPolicy = findDirective(name, draft.model.release)?.name === "DefaultPolicy";
  const values = given.flatMap((value): Scalar[] => {
    if (typeof value !== "string") return [value];
    if (namesPolicy) return [spellBlockName(draft.model, value)];
    return verb === "unset" ? bothSpellings(value, present) : [spellLike(value, present)];
  });
  const written = namesIn(verb === "unset" ? [] : values.map(String));
  const inLatin1 = [...namesIn(given.map(String))].filter((one) => !isAscii(one) && written.has(one));
  const notes = inLatin1.map(
    (one) => `${name} has ${quote(one)} in Latin-1, and cupsd compares bytes. For UTF-8, unset it and write it again.`,
  );
  return { values, notes };
}

/** A scope with its block's name as a Latin-1 file spells it. */
export function spellScope<T extends Scope>({ model }: Draft, scope: T): T {
  const { location, policy } = scope;
  return {
    ...scope,
    location: location && spellBlockName(model, location),
    policy: policy && spellBlockName(model, policy),
  };
}

/** Runs `work`, and makes the message of any error of ours readable. */
export function withReadableErrors<T>(encoding: Encoding, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof CupsconfError) error.message = readable(error.message, encoding);
    throw error;
  }
}
