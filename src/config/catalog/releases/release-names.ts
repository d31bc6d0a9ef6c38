import { BUILDS, type Build } from "./builds.js";
import type { ReleaseDoubt } from "./doubts.js";
import { UPSTREAM_RELEASES } from "./history.js";
import { buildNamesOfImage } from "./images.js";
import { BACKPORTS, type Backport, DEBIAN, type Patch } from "./patches.js";

/** A release name, resolved: the upstream release that it is based on, and the patches on top. */
export interface ReleaseSpec {
  name: string;
  base: string;
  patches: readonly Patch[];
  doubts: ReleaseDoubt[];
}

type NamedBuild = Build & { readonly name: string };

const NAMED_BUILDS: readonly NamedBuild[] = Object.entries<Build>(BUILDS).map(([name, build]) => ({ ...build, name }));

/** A series such as "2.2" means its last release. */
export const SERIES: ReadonlyMap<string, string> = new Map(UPSTREAM_RELEASES.map((name) => [name.slice(0, 3), name]));

/** Rebuilds of RHEL go by its name. */
const REBUILDS = /^(?:el|centos(?:-stream)?|rocky(?:linux)?|alma(?:linux)?|oracle(?:linux)?|ol|scientific)-?(?=\d)/;

const RASPBERRY = /^(?:raspbian|raspios|raspberry-?pi(?:-?os)?|rpi-?os)-/;

/** Maps a distribution that takes another's package to that one: "rocky-9" is "rhel-9". */
function parentOf(name: string): string {
  const [, mint] = /^(?:linux-?)?mint-(\d\d)(?:\.\d+)?$/.exec(name) ?? [];
  // Mint 17 came from Ubuntu 14.04, and each later one from the next long-term release.
  if (mint) return `ubuntu-${2 * Number(mint) - 20}.04`;
  return name
    .replace(REBUILDS, "rhel-")
    .replace(RASPBERRY, "debian-")
    .replace(/^(?:[kxl]ubuntu|pop(?:-?os)?)-(?=\d)/, "ubuntu-")
    .replace(/^(?:debian|ubuntu)-(?=[a-z])(?!sid)/, "");
}

function numbersIn(version: string): number[] {
  return (version.match(/\d+/g) ?? []).map(Number);
}

function isAtMost(a: string, b: string): boolean {
  const left = numbersIn(a);
  const right = numbersIn(b);
  const firstDifference = left.findIndex((number, index) => number !== (right[index] ?? 0));
  return firstDifference < 0 || (left[firstDifference] ?? 0) < (right[firstDifference] ?? 0);
}

/** The known upstream release that a version is, or follows. CUPS 3 has no cupsd.conf. */
function nearestUpstream(version: string): string | undefined {
  if (UPSTREAM_RELEASES.includes(version)) return version;
  if (!/^[12]\.\d+(?:\.\d+(?:op\d)?|(?:b|rc)\d+)?$/.test(version)) return undefined;
  return UPSTREAM_RELEASES.findLast((known) => isAtMost(known, version.replace(/(?:b|rc)\d+$/, "")));
}

function buildDoubts({ doubt }: Build): ReleaseDoubt[] {
  return doubt ? [{ kind: "unverified-build", reason: doubt }] : [];
}

function withDoubt(spec: ReleaseSpec, doubt: ReleaseDoubt): ReleaseSpec {
  return { ...spec, doubts: [doubt, ...spec.doubts] };
}

/** One revision of a build's package; the newest known unless given. */
function ofBuild(name: string, build: Build, revision: number = build.revisions?.[1] ?? Infinity): ReleaseSpec {
  const backports = Object.entries(BACKPORTS).flatMap(([fix, patch]) => {
    const since = build.backports?.[fix as Backport];
    return since !== undefined && since <= revision ? [patch] : [];
  });
  const doubts = buildDoubts(build);
  if (build.isMovingBranch) doubts.push({ kind: "moving-branch" });
  return { name, base: build.base, patches: [...build.patches, ...backports], doubts };
}

export function distributionName(wanted: string): string {
  return parentOf(wanted.toLowerCase()).replace(/^(rhel-\d+|debian-\d+|ubuntu-\d+\.\d+)(?:\.\d+)+$/, "$1");
}

/** A distribution, such as "debian-12" or "noble". An unknown version is read as the last known one before it. */
function ofDistribution(wanted: string): ReleaseSpec | undefined {
  const name = distributionName(wanted);
  const build = NAMED_BUILDS.find((known) => known.name === name || known.aliases?.includes(name));
  if (build && RASPBERRY.test(wanted))
    return withDoubt(ofBuild(wanted, build), { kind: "derived-distribution", build: build.name });
  if (build) return ofBuild(build.name, build);
  const family = /^([a-z]+)-\d[\d.]*$/.exec(name)?.[1];
  const isInFamily = (known: string): boolean =>
    known === family || (known.startsWith(`${family}-`) && /\d/.test(known));
  const earlier = NAMED_BUILDS.findLast((known) => isInFamily(known.name) && isAtMost(known.name, name));
  return earlier && withDoubt(ofBuild(name, earlier), { kind: "unknown-name", name, readAs: earlier.name });
}

/** The revision in a package version, as `backports` writes it: "2.3.1-9ubuntu1.9+esm3" is 9.03. */
function revisionOf(packageVersion: string, build: Build): number {
  const [, whole = 0, hundredths = 0] = build.versions?.exec(packageVersion) ?? [];
  // A single division gives exactly the same number as the decimal literal, which a sum of fractions may not.
  return (Number(whole) * 100 + Number(hundredths)) / 100;
}

/** A package version, such as "2.4.2-3+deb12u9". */
function ofPackage(name: string): ReleaseSpec | undefined {
  const upstream = /^(?:\d+:)?(\d[\w.]*)-./.exec(name)?.[1]?.replace(/^2\.4\.1op1$/, "2.4.1");
  const base = upstream && nearestUpstream(upstream);
  if (!upstream || !base) return undefined;
  const build = NAMED_BUILDS.find(({ versions }) => versions?.test(name));
  if (!build) {
    const patches = /deb|ubuntu|^[^:]*-\d+$/.test(name) ? [DEBIAN] : [];
    return { name, base, patches, doubts: [{ kind: "unknown-name", name, readAs: base }] };
  }
  if (!build.revisions) {
    // This build follows upstream, so the package version says which release it has.
    const spec = { ...ofBuild(name, build), base, doubts: buildDoubts(build) };
    return base === upstream ? spec : withDoubt(spec, { kind: "unknown-name", name: upstream, readAs: base });
  }
  const revision = revisionOf(name, build);
  const spec = ofBuild(name, build, revision);
  const [oldest, newest] = build.revisions;
  const isKnown = revision >= oldest && revision <= newest && !name.includes("+rpt");
  return isKnown ? spec : withDoubt(spec, { kind: "unknown-revision", name, build: build.name });
}

/** An upstream release, perhaps with backported fixes, as in "2.4.2+auth+strict". */
function ofUpstream(name: string): ReleaseSpec | undefined {
  const [version = "", ...fixes] = name.split("+");
  const known = SERIES.get(version) ?? version;
  const base = nearestUpstream(known);
  const patches = Object.entries(BACKPORTS).flatMap(([fix, patch]) => (fixes.includes(fix) ? [patch] : []));
  if (!base || patches.length < fixes.length) return undefined;
  const spec: ReleaseSpec = { name: [known, ...fixes].join("+"), base, patches, doubts: [] };
  return base === known ? spec : withDoubt(spec, { kind: "unknown-name", name: version, readAs: base });
}

/** A container image, as in "debian:bookworm-slim". */
function ofImage(image: string): ReleaseSpec | undefined {
  return buildNamesOfImage(image).map(ofDistribution).find(Boolean);
}

/** The name of the build that an image installs. Undefined for an image whose name does not say. */
export function releaseOfImage(image: string): string | undefined {
  return ofImage(image)?.name;
}

export function resolveReleaseName(wanted: string): ReleaseSpec | undefined {
  const name = wanted.toLowerCase();
  return ofDistribution(name) ?? ofUpstream(name) ?? ofPackage(name) ?? (/[:/]/.test(name) ? ofImage(name) : undefined);
}
