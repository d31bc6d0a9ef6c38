// A `Release` is one build of cupsd: an upstream version (history.ts) with a distribution's patches (builds.ts). Other
// code asks for its traits, and never compares versions. For example, findRelease("bookworm") is named "debian-12",
// and has the traits of 2.4.2 with Debian's defaults and backported fixes.

import { getOrInsert, unique } from "../../../util/collections.js";
import { badOption } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import type { Lifetime } from "../facts.js";
import { BUILDS, TOO_OLD } from "./builds.js";
import { describeDoubts } from "./doubts.js";
import { HISTORY, OLDEST_TRAITS, type Traits, UPSTREAM_RELEASES } from "./history.js";
import type { Patch } from "./patches.js";
import { distributionName, type ReleaseSpec, resolveReleaseName, SERIES } from "./release-names.js";

type ReleaseWords<Text> = Text extends `${infer First} ${infer Rest}` ? First | ReleaseWords<Rest> : Text;

/** More may be added. A series, a code name and a package version are taken too. */
export type ReleaseName = ReleaseWords<(typeof HISTORY)[number][0]> | keyof typeof BUILDS;

export const DEFAULT_RELEASE = "2.4.20";

export const RELEASE_NAMES: readonly string[] = [...UPSTREAM_RELEASES, ...Object.keys(BUILDS)];

export const RELEASE_CHOICES: readonly string[] = unique([...SERIES.keys(), ...RELEASE_NAMES]);

export interface Release {
  name: string;
  /** The place of the upstream release in the order of releases. */
  index: number;
  traits: Traits;
  /** A distribution's changes to the upstream release. */
  patches: readonly Patch[];
  /** The warning to show if the results for this release are not verified. */
  doubt: string | undefined;
}

const releases = new Map<string, Release>();

function releaseOf({ name, base, patches, doubts }: ReleaseSpec): Release {
  const index = UPSTREAM_RELEASES.indexOf(base);
  const rows = HISTORY.filter(([names]) => UPSTREAM_RELEASES.indexOf(names.split(" ")[0] ?? "") <= index);
  const traits: Traits = Object.assign(
    { ...OLDEST_TRAITS },
    ...rows.map(([, changes]) => changes),
    ...patches.map((patch) => patch.traits),
  );
  return { name, index, traits, patches, doubt: describeDoubts(name, doubts) };
}

export function findRelease(wanted: string = DEFAULT_RELEASE): Release {
  return getOrInsert(releases, wanted, (): Release => {
    const spec = resolveReleaseName(wanted);
    if (spec) return getOrInsert(releases, spec.name, () => releaseOf(spec));
    const old = TOO_OLD[distributionName(wanted)];
    if (old)
      throw badOption(
        `${quote(wanted)} has CUPS ${old}, and cupsconf knows CUPS from 1.6 on. The nearest is --cups 1.6.0.`,
      );
    const choices = "a release (2.4.7), a series (2.2), a distribution (debian-12, noble, rhel-9) or a package version";
    throw badOption(
      `Unknown CUPS release ${quote(wanted)}. Give ${choices}.${didYouMean(closestMatch(wanted, Object.keys(BUILDS), 2))}`,
    );
  });
}

/** The subject of a verdict: "cupsd debian-12", followed by "probably" if the release is not verified. */
export function verdictSubject({ name, doubt }: Pick<Release, "name" | "doubt">): string {
  return doubt ? `cupsd ${name} probably` : `cupsd ${name}`;
}

/**
 * Whether a release is `version` or later. Throws at an unknown version from 1.6 on, which is a typo in the catalog.
 */
export function isAtLeastVersion(release: Release, version: string): boolean {
  const index = UPSTREAM_RELEASES.indexOf(version);
  if (index < 0 && !/^1\.[0-5](?:\.\d+)?$/.test(version))
    throw new Error(`The catalog names ${version}, which is no known release.`);
  return index <= release.index;
}

/** Whether a directive or keyword with this lifetime exists in a release. */
export function existsInRelease({ since, until }: Lifetime, release: Release): boolean {
  return (!since || isAtLeastVersion(release, since)) && !(until && isAtLeastVersion(release, until));
}

/** Why something is missing from a release, to follow its name in a sentence. */
export function describeAbsence(lifetime: Lifetime, release: Release): string {
  const gone = lifetime.until && isAtLeastVersion(release, lifetime.until);
  return gone ? `was removed in CUPS ${lifetime.until}` : `needs CUPS ${lifetime.since} or later`;
}
