// The catalog holds the facts about CUPS. Each directive is one entry of `Facts` in a table of this folder, with the
// releases that added, changed or removed it. `findDirective` resolves an entry for one release, with that build's
// patches, to a `Definition`. For example, Timeout has the default "300" in 2.2.11 and "900" from 2.2.12 on.

import { getOrInsert } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Facts, FactTable, FileKind, Place } from "../facts.js";
import { existsInRelease, findRelease, isAtLeastVersion, type Release } from "../releases/releases.js";
import { ACCESS } from "./access.js";
import { FILES } from "./files.js";
import { NETWORK } from "./network.js";
import { RETIRED } from "./retired.js";
import { SCHEDULER } from "./scheduler.js";

export type DirectiveFacts = typeof NETWORK & typeof SCHEDULER & typeof ACCESS & typeof FILES;

export const DIRECTIVE_FACTS: FactTable = Object.assign(
  Object.create(null),
  NETWORK,
  SCHEDULER,
  ACCESS,
  FILES,
  RETIRED,
);

/** A directive as one release has it. */
export interface Definition extends Facts {
  readonly name: string;
  /** The name of the setting that it writes, which other directives may share. */
  readonly setting: string;
  readonly available: boolean;
  readonly file: FileKind;
  readonly places: readonly Place[];
  /** The keywords that the release takes. */
  readonly keywords: readonly string[];
  /** True if the directive's lines add up, and false if the last one wins. */
  readonly repeats: boolean;
}

const NAMES = new Map(Object.keys(DIRECTIVE_FACTS).map((name) => [asciiLower(name), name]));
const REPEATING_KINDS = ["list", "listener", "hosts", "require", "variable"];
const definitions = new Map<Release, Map<string, Definition>>();

/** Definitions are read for every line, and V8 reads them fastest if all have the same fields in one order. */
const UNSET: Record<keyof Definition, undefined> = {
  name: undefined,
  setting: undefined,
  available: undefined,
  file: undefined,
  repeats: undefined,
  kind: undefined,
  default: undefined,
  onBadValue: undefined,
  whenEmpty: undefined,
  absent: undefined,
  since: undefined,
  until: undefined,
  doc: undefined,
  topic: undefined,
  places: undefined,
  defaultNote: undefined,
  keywords: undefined,
  keywordLifetimes: undefined,
  synonyms: undefined,
  separator: undefined,
  movedIn: undefined,
  filesOnly: undefined,
  skippedAfterRemoval: undefined,
  macOSOnly: undefined,
  patchedIn: undefined,
  aliasOf: undefined,
  deprecated: undefined,
  renamedTo: undefined,
  replacementAdvice: undefined,
  grantsAccess: undefined,
  strictToLoose: undefined,
  firstWins: undefined,
  usefulMinimum: undefined,
  zeroIsNoLimit: undefined,
  changes: undefined,
};

function define(name: string, release: Release): Definition {
  const facts: Facts = { ...UNSET, ...(DIRECTIVE_FACTS[name] as Facts) };
  for (const [version, change] of Object.entries(facts.changes ?? {})) {
    if (isAtLeastVersion(release, version)) Object.assign(facts, change);
  }
  Object.assign(facts, ...release.patches.map(({ directives }) => directives?.[name]));
  const exists = existsInRelease(facts, release) && !facts.patchedIn;
  const inFiles = facts.filesOnly || (facts.movedIn !== undefined && isAtLeastVersion(release, facts.movedIn));
  return {
    ...facts,
    name,

    setting: facts.aliasOf ?? name,
    available: exists && !facts.absent && !facts.macOSOnly,
    file: inFiles ? "cups-files.conf" : "cupsd.conf",
    places: facts.places ?? ["top"],
    keywords: (facts.keywords ?? []).filter((keyword) =>
      existsInRelease(facts.keywordLifetimes?.[keyword] ?? {}, release),
    ),
    repeats: REPEATING_KINDS.includes(facts.kind) || name === "Include" || name === "AuthGroupName",
  };
}

function findInAnyCase(word: string, release: Release): Definition | undefined {
  const name = NAMES.get(asciiLower(word));
  const known = getOrInsert(definitions, release, () => new Map<string, Definition>());
  return name === undefined ? undefined : getOrInsert(known, name, () => define(name, release));
}

/** Finds a directive of any release by name, in any letter case. */
export function findDirective(word: string, release: Release): Definition | undefined {
  return definitions.get(release)?.get(word) ?? findInAnyCase(word, release);
}

export function isReadAt(definition: Definition, file: FileKind, place: Place): boolean {
  return definition.available && definition.file === file && definition.places.includes(place);
}

const directivesByRelease = new Map<Release, readonly Definition[]>();

export function allDirectives(release: Release): readonly Definition[] {
  return getOrInsert(directivesByRelease, release, () =>
    [...NAMES.values()].map((name) => findDirective(name, release) as Definition),
  );
}

export function directivesAt(release: Release, file: FileKind, place: Place): Definition[] {
  return allDirectives(release).filter((definition) => isReadAt(definition, file, place));
}

/** Whether read_cupsd_conf has the name on its list of lines to skip without an error. */
export function isSkippedSilently(definition: Definition, file: FileKind, release: Release): boolean {
  if (definition.movedIn === undefined || !isAtLeastVersion(release, definition.movedIn)) return false;
  if (!existsInRelease(definition, release)) return definition.skippedAfterRemoval === true;
  return file === "cupsd.conf";
}

export function describeReleases({ since, until, macOSOnly, patchedIn }: Definition): string {
  if (patchedIn) return `${patchedIn} only`;
  const arrival = since && !isAtLeastVersion(findRelease("1.6.0"), since) ? `from ${since}` : undefined;
  return macOSOnly ? "macOS only" : [arrival, until && `removed in ${until}`].filter(Boolean).join(", ") || "all";
}
