import type { BuildDoubt } from "./doubts.js";
import { BACKPORTS, type Backport, DEBIAN, defaults, type Patch, RED_HAT, sslOptions } from "./patches.js";

/** One distribution's CUPS, as its newest known package has it. docs/accuracy.md gives the evidence. */
export interface Build {
  readonly aliases?: readonly string[];
  readonly base: string;
  /** The patches that every package of this build has. */
  readonly patches: readonly Patch[];
  /** The first revision of the package that has each fix. */
  readonly backports?: Readonly<Partial<Record<Backport, number>>>;
  /** Matches the build's package versions. The two groups give the revision: 9 and 3 make 9.03. */
  readonly versions?: RegExp;
  /** The oldest and the newest revision that something is known of. */
  readonly revisions?: readonly [number, number];
  /** Set where neither this build nor one like it was run. */
  readonly doubt?: BuildDoubt;
  /** The name is of a branch that moves to new releases, so only a package version says which CUPS it has. */
  readonly isMovingBranch?: true;
}

const OLD_SYSTEM_GROUP = defaults({ SystemGroup: "lpadmin" });
const UBUNTU = [DEBIAN, defaults({ SystemGroup: "lpadmin root" })];
const RHEL = [RED_HAT, defaults({ IdleExitTimeout: "0" }), { directives: { PeerCred: { since: undefined } } }];
const BINDS_ABSENT: Patch = { traits: { bindsAbsentAddresses: true } };

/** A build of which only the CUPS version is known. */
function versionOnly(base: string, patches: readonly Patch[], ...aliases: string[]): Build {
  return { aliases, base, patches, doubt: "version-only" };
}

/** The distributions whose CUPS is older than 1.6, with its version. */
export const TOO_OLD: Readonly<Record<string, string>> = {
  "debian-7": "1.5.3",
  wheezy: "1.5.3",
  "ubuntu-12.04": "1.5.3",
  precise: "1.5.3",
  "rhel-6": "1.4.2",
};

export const BUILDS = {
  "debian-8": versionOnly("1.7.5", [OLD_SYSTEM_GROUP], "jessie"),
  "debian-9": versionOnly("2.2.1", [OLD_SYSTEM_GROUP], "stretch"),
  "debian-10": versionOnly("2.2.10", [OLD_SYSTEM_GROUP], "buster"),
  "debian-11": {
    aliases: ["bullseye"],
    base: "2.3.3op2",
    patches: [DEBIAN, OLD_SYSTEM_GROUP, BACKPORTS.listen],
    backports: { auth: 10 },
    versions: /^2\.3\.3op2-3(?:\+rpt\d+)?(?:\+deb11u(\d+))?$/,
    revisions: [10, 10],
  },
  "debian-12": {
    aliases: ["bookworm"],
    base: "2.4.2",
    patches: [DEBIAN, BACKPORTS.listen],
    backports: { auth: 9, strict: 10, case: 11 },
    versions: /^2\.4\.2-3(?:\+rpt\d+)?(?:\+deb12u(\d+))?$/,
    revisions: [9, 11],
  },
  "debian-13": {
    aliases: ["trixie"],
    base: "2.4.10",
    patches: [DEBIAN],
    backports: { auth: 1 },
    versions: /^2\.4\.10-3(?:\+rpt\d+)?(?:\+deb13u(\d+))?$/,
    revisions: [2, 2],
  },
  "debian-sid": {
    aliases: ["sid", "forky"],
    base: "2.4.20",
    patches: [DEBIAN],
    versions: /^2\.4\.20-(\d+)$/,
    revisions: [1, 1],
  },
  "ubuntu-14.04": versionOnly("1.7.2", [OLD_SYSTEM_GROUP], "trusty"),
  "ubuntu-16.04": versionOnly("2.1.3", [OLD_SYSTEM_GROUP], "xenial"),
  "ubuntu-18.04": versionOnly("2.2.7", [OLD_SYSTEM_GROUP], "bionic"),
  "ubuntu-20.04": {
    aliases: ["focal"],
    base: "2.3.1",
    patches: [DEBIAN, OLD_SYSTEM_GROUP, defaults({ MaxLogSize: "1m" }), BACKPORTS.listen],
    backports: { auth: 9.03, strict: 9.03, relax: 9.04 },
    versions: /^2\.3\.1-9ubuntu1(?:\.(\d+))?(?:\+esm(\d+))?$/,
    revisions: [9, 9],
  },
  "ubuntu-22.04": {
    aliases: ["jammy"],
    base: "2.4.1",
    patches: [...UBUNTU, BACKPORTS.listen, BACKPORTS.auth],
    backports: { strict: 15, relax: 16, case: 20 },
    versions: /^2\.4\.1op1-1ubuntu4(?:\.(\d+))?$/,
    revisions: [15, 21],
  },
  "ubuntu-22.10": versionOnly("2.4.2", UBUNTU, "kinetic"),
  "ubuntu-23.04": versionOnly("2.4.2", UBUNTU, "lunar"),
  "ubuntu-23.10": versionOnly("2.4.6", UBUNTU, "mantic"),
  "ubuntu-24.04": {
    aliases: ["noble"],
    base: "2.4.7",
    patches: [...UBUNTU, BACKPORTS.listen, BACKPORTS.auth],
    backports: { strict: 7, relax: 9, case: 13 },
    versions: /^2\.4\.7-1\.2ubuntu7(?:\.(\d+))?$/,
    revisions: [4, 14],
  },
  "ubuntu-24.10": versionOnly("2.4.10", UBUNTU, "oracular"),
  "ubuntu-25.04": versionOnly("2.4.12", UBUNTU, "plucky"),
  "ubuntu-25.10": versionOnly("2.4.12", UBUNTU, "questing"),
  "ubuntu-26.04": {
    aliases: ["resolute"],
    base: "2.4.16",
    patches: UBUNTU,
    backports: { case: 2 },
    versions: /^2\.4\.16-1ubuntu1(?:\.(\d+))?$/,
    revisions: [0, 3],
    doubt: "no-source",
  },
  "rhel-7": versionOnly("1.6.3", [], "amazonlinux-2"),
  "rhel-8": {
    base: "2.2.6",
    patches: [
      ...RHEL,
      sslOptions(/^M..TLS/),
      {
        traits: { protectsFilterEnvironment: true },
        directives: { Include: { until: "2.2.6" }, PassEnv: { movedIn: "2.2.6" }, SetEnv: { movedIn: "2.2.6" } },
      },
    ],
    backports: { auth: 63 },
    versions: /^(?:1:)?2\.2\.6-(\d+)\.el8(?:_\d+)?(?:\.(\d+))?/,
    revisions: [54, 68],
    doubt: "no-newer-patches",
  },
  "rhel-9": {
    base: "2.3.3op2",
    patches: [...RHEL, sslOptions(/^NoSystem/)],
    backports: { auth: 33.01 },
    versions: /^(?:1:)?2\.3\.3op2-(\d+)\.el9(?:_\d+)?(?:\.(\d+))?/,
    revisions: [21, 36],
    doubt: "no-newer-patches",
  },
  "rhel-10": {
    base: "2.4.10",
    patches: [...RHEL, sslOptions(/^NoSystem/)],
    backports: { auth: 11.01 },
    versions: /^(?:1:)?2\.4\.10-(\d+)\.el10(?:_\d+)?(?:\.(\d+))?/,
    revisions: [11, 18],
    doubt: "no-newer-patches",
  },
  fedora: {
    aliases: ["fedora-44"],
    base: "2.4.19",
    patches: [RED_HAT, BINDS_ABSENT, sslOptions(/^NoSystem/)],
    versions: /-[\d.]+\.fc\d+$/,
    doubt: "recipe-only",
  },
  alpine: {
    aliases: ["alpine-3.20", "alpine-3.21", "alpine-3.22", "alpine-3.23", "alpine-3.24"],
    base: "2.4.18",
    patches: [
      OLD_SYSTEM_GROUP,
      { directives: { IdleExitTimeout: { absent: true }, GSSServiceName: { absent: true } } },
    ],
    versions: /-r\d+$/,
    doubt: "recipe-only",
    isMovingBranch: true,
  },
  "sles-15": {
    aliases: ["suse-15", "leap-15", "leap-15.6", "opensuse-leap"],
    base: "2.2.7",
    patches: [],
    versions: /^2\.2\.7-(?:150\d{3}|lp15\d)\./,
    doubt: "no-patches",
  },
  "opensuse-tumbleweed": {
    aliases: ["tumbleweed"],
    base: "2.4.20",
    patches: [defaults({ SystemGroup: "root" })],
    versions: /^[\d.]+-\d+\.\d+$/,
    doubt: "recipe-only",
  },
  arch: {
    base: "2.4.20",
    patches: [defaults({ MaxLogSize: "0", User: "209", Group: "209" }), BINDS_ABSENT],
    versions: /^\d:[\d.]+-[\d.]+$/,
    doubt: "recipe-only",
  },
  macos: {
    aliases: ["2.3.4"],
    base: "2.3.3",
    patches: [
      defaults({ SystemGroup: "admin", WebInterface: "No", ConfigFilePerm: "0644", User: "_lp", Group: "_lp" }),
      { traits: { interfaceNameLosesLastCharacter: false }, directives: { SystemGroupAuthKey: { macOSOnly: false } } },
    ],
    doubt: "source-only",
  },
  "2.3.6": {
    base: "2.3.3",
    patches: [{ directives: { KeepAliveTimeout: { absent: true } } }],
  },
} as const satisfies Record<string, Build>;
