import { BUILDS, type Build } from "./builds.js";
import { UPSTREAM } from "./history.js";
import { BACKPORTS, type Backport, DEBIAN, type Patch } from "./patches.js";

/** What a name comes to. */
export interface ReleaseSpec {
  name: string;
  base: string;
  patches: readonly Patch[];
  doubts: string[];
}

const ROWS: readonly (readonly [string, Build])[] = Object.entries(BUILDS);

/** A series such as "2.2" means its last release. */
export const SERIES: ReadonlyMap<string, string> = new Map(UPSTREAM.map((name) => [name.slice(0, 3), name]));

/** Rebuilds of RHEL go by its name. */
const REBUILDS = /^(?:el|centos(?:-stream)?|rocky(?:linux)?|alma(?:linux)?|oracle(?:linux)?|ol|scientific)-?(?=\d)/;

const RASPBERRY = /^(?:raspbian|raspios|raspberry-?pi(?:-?os)?|rpi-?os)-/;

/** Distributions that take another's package, by the name of that one. */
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
  const [left, right] = [numbersIn(a), numbersIn(b)];
  const at = left.findIndex((number, index) => number !== (right[index] ?? 0));
  return at < 0 || (left[at] ?? 0) < (right[at] ?? 0);
}

/** The known upstream release that a version is, or follows. CUPS 3 has no cupsd.conf. */
function nearestUpstream(version: string): string | undefined {
  if (UPSTREAM.includes(version)) return version;
  if (!/^[12]\.\d+(?:\.\d+(?:op\d)?|(?:b|rc)\d+)?$/.test(version)) return undefined;
  return UPSTREAM.findLast((known) => isAtMost(known, version.replace(/(?:b|rc)\d+$/, "")));
}

function readAs(name: string, known: string): string {
  return `Nothing is known of ${name} itself, so it is read as ${known}.`;
}

function ofBuild(name: string, build: Build, revision: number = build.revisions?.[1] ?? Infinity): ReleaseSpec {
  const carried = Object.entries(BACKPORTS).filter(([fix]) => {
    const since = build.backports?.[fix as Backport];
    return since !== undefined && since <= revision;
  });
  const patches = [...build.patches, ...carried.map(([, patch]) => patch)];
  return { name, base: build.base, patches, doubts: build.doubt ? [build.doubt] : [] };
}

export function distributionName(wanted: string): string {
  return parentOf(wanted.toLowerCase()).replace(/^(rhel-\d+|debian-\d+|ubuntu-\d+\.\d+)(?:\.\d+)+$/, "$1");
}

function ofDistribution(wanted: string): ReleaseSpec | undefined {
  const name = distributionName(wanted);
  const row = ROWS.find(([known, { aliases }]) => known === name || aliases?.includes(name));
  if (row && RASPBERRY.test(wanted)) {
    const spec = ofBuild(wanted, row[1]);
    return { ...spec, doubts: [`It is read as ${row[0]}, whose package it takes or rebuilds.`, ...spec.doubts] };
  }
  if (row) return ofBuild(...row);
  const family = /^([a-z]+)-\d[\d.]*$/.exec(name)?.[1];
  const relatives = ROWS.filter(([known]) => known === family || (known.startsWith(`${family}-`) && /\d/.test(known)));
  const earlier = relatives.findLast(([known]) => isAtMost(known, name));
  if (!earlier) return undefined;
  const spec = ofBuild(name, earlier[1]);
  return { ...spec, doubts: [readAs(name, earlier[0]), ...spec.doubts] };
}

function ofPackage(name: string): ReleaseSpec | undefined {
  const upstream = /^(?:\d+:)?(\d[\w.]*)-./.exec(name)?.[1]?.replace(/^2\.4\.1op1$/, "2.4.1");
  const base = upstream && nearestUpstream(upstream);
  if (!upstream || !base) return undefined;
  const [known, build] = ROWS.find(([, { versions }]) => versions?.test(name)) ?? [];
  if (!known || !build)
    return { name, base, patches: /deb|ubuntu|^[^:]*-\d+$/.test(name) ? [DEBIAN] : [], doubts: [readAs(name, base)] };
  if (!build.revisions) {
    const doubts = [
      ...(base === upstream ? [] : [readAs(upstream, base)]),
      build.doubt?.replace(/ Give .*/, "") ?? [],
    ].flat();
    return { ...ofBuild(name, build), base, doubts };
  }
  const [, whole = 0, hundredths = 0] = build.versions?.exec(name) ?? [];
  const revision = Number(whole) + Number(hundredths) / 100;
  const spec = ofBuild(name, build, revision + Number.EPSILON * 100);
  const [oldest, newest] = build.revisions;
  const unseen = revision < oldest || revision > newest || name.includes("+rpt");
  return unseen ? { ...spec, doubts: [readAs(name, `the nearest known package of ${known}`), ...spec.doubts] } : spec;
}

/** An upstream release, perhaps with fixes carried back, as in "2.4.2+auth+strict". */
function ofUpstream(name: string): ReleaseSpec | undefined {
  const [version = "", ...fixes] = name.split("+");
  const known = SERIES.get(version) ?? version;
  const base = nearestUpstream(known);
  const patches = Object.entries(BACKPORTS).flatMap(([fix, patch]) => (fixes.includes(fix) ? [patch] : []));
  if (!base || patches.length < fixes.length) return undefined;
  return { name: [known, ...fixes].join("+"), base, patches, doubts: base === known ? [] : [readAs(version, base)] };
}

export function specFor(wanted: string): ReleaseSpec | undefined {
  const name = wanted.toLowerCase();
  return ofDistribution(name) ?? ofUpstream(name) ?? ofPackage(name);
}
