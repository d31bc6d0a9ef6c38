import type { FileKind } from "../facts.js";
import { BUILDS, type Build } from "../releases/builds.js";
import { UPSTREAM_RELEASES } from "../releases/history.js";
import { BACKPORTS } from "../releases/patches.js";
import { distributionName } from "../releases/release-names.js";
import { isAtLeastVersion, type Release } from "../releases/releases.js";
import { BUILD_DEFAULTS, type BuildDefaults } from "./build-defaults.js";
import { cupsFilesLines } from "./cups-files-lines.js";
import { cupsdLines } from "./cupsd-lines.js";
import { DEFAULTS_HISTORY, type DefaultFacts, OLDEST_DEFAULTS, UNSEEN_RELEASES } from "./default-facts.js";

const BUILD_ROWS = Object.entries(BUILDS) as [keyof typeof BUILDS, Build][];

/** The distribution in a name such as "alpine-3.19", or in a package version such as "2.2.10-6+deb10u6". */
const FAMILY = /^[a-z]+|ubuntu|deb/;

/** The row of the release's own build, or else that of a relative with the same upstream release, as a guess. */
function buildDefaultsOf(release: Release): BuildDefaults | undefined {
  const own = BUILD_ROWS.find(([name, { versions }]) => name === release.name || versions?.test(release.name));
  if (own) return BUILD_DEFAULTS[own[0]];

  const wanted = distributionName(release.name);
  const family = FAMILY.exec(wanted)?.[0];
  if (!family) return undefined;
  const relative = BUILD_ROWS.findLast(([name, { base, aliases }]) => {
    const isRelated = name.startsWith(family) || aliases?.includes(wanted);
    return isRelated && base === UPSTREAM_RELEASES[release.index];
  });
  return relative && { changes: BUILD_DEFAULTS[relative[0]].changes, known: [] };
}

function factsOf(release: Release): DefaultFacts {
  const upstream = DEFAULTS_HISTORY.filter(([since]) => isAtLeastVersion(release, since)).map(([, changes]) => changes);
  const backported = release.patches.includes(BACKPORTS.strict) ? { hasPeerCred: true } : {};
  return Object.assign({ ...OLDEST_DEFAULTS }, ...upstream, backported, buildDefaultsOf(release)?.changes);
}

/**
 * The file that the release's package installs, line for line. A comment line is only its indentation and "#",
 * but a commented-out directive such as "#FileDevice No" is whole. A release that lacks the file gives no lines.
 */
export function defaultLines(release: Release, kind: FileKind): string[] {
  const { hasCupsFiles } = release.traits;
  if (kind === "cupsd.conf") return cupsdLines(factsOf(release), hasCupsFiles);
  return hasCupsFiles ? cupsFilesLines(factsOf(release)) : [];
}

/** False where `defaultLines` is a best guess, from the nearest release or from a build recipe. */
export function isDefaultFileKnown(release: Release, kind: FileKind): boolean {
  const build = buildDefaultsOf(release);
  if (build) return build.known.includes(kind);
  // Upstream's cups-files.conf has the groups and folders of whichever machine compiles it.
  return kind === "cupsd.conf" && UPSTREAM_RELEASES.includes(release.name) && !UNSEEN_RELEASES.includes(release.name);
}

/** The path of the Unix socket that is compiled into the release's programs (CUPS_DEFAULT_DOMAINSOCKET). */
export function defaultSocket(release: Release): string {
  return `${factsOf(release).runFolder}/cups.sock`;
}
