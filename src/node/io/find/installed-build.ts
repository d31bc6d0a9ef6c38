import type { Backport } from "../../../config/catalog/releases/patches.js";
import { resolveReleaseName } from "../../../config/catalog/releases/release-names.js";
import { findRelease } from "../../../config/catalog/releases/releases.js";
import { BINARIES } from "../../../diagnose/machine/launch.js";
import { exists, type Root } from "../../../diagnose/machine/root.js";

/** Which CUPS a machine has, and how that is known. */
export interface Installed {
  cups: string;
  source: "dpkg" | "apk" | "pacman" | "rpm" | "the cupsd binary";
}

const LARGEST_DATABASE = 1024 ** 3;
const RPM_FOLDERS = ["/var/lib/rpm", "/usr/lib/sysimage/rpm", "/usr/share/rpm"];
const RPM_FILES = ["rpmdb.sqlite", "rpmdb.sqlite-wal", "Packages", "Packages.db"];

/** A text that only a cupsd with that fix holds. None is known for the others. */
const MARKS: readonly [Backport, string][] = [
  ["auth", "Basic authentication is not enabled"],
  ["strict", "Unknown PeerCred"],
];

function readLarge(root: Root, path: string): Buffer | undefined {
  const bytes = root.read(path, LARGEST_DATABASE);
  return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The record, between blank lines, that has a line. */
function recordWith(root: Root, path: string, line: string): string[] {
  const text = `\n\n${readLarge(root, path)?.toString("latin1") ?? ""}\n\n`;
  const records: string[] = [];
  for (let at = text.indexOf(`\n${line}\n`); at >= 0; at = text.indexOf(`\n${line}\n`, at + 1))
    records.push(text.slice(text.lastIndexOf("\n\n", at), text.indexOf("\n\n", at + 1)));
  return records;
}

function fromDpkg(root: Root): string | undefined {
  // Distroless images keep a file each, with no Status.
  const paths = ["/var/lib/dpkg/status", "/var/lib/dpkg/status.d/cups-daemon"];
  const records = paths.flatMap((path) => recordWith(root, path, "Package: cups-daemon"));
  const installed = records.find((record) => !/^Status: .* (?:not-installed|config-files)$/m.test(record));
  return /^Version: (\S+)/m.exec(installed ?? "")?.[1];
}

/** dpkg keeps the configuration of a package that was removed. */
export function wasRemoved(root: Root): boolean {
  const records = recordWith(root, "/var/lib/dpkg/status", "Package: cups-daemon");
  return records.length > 0 && fromDpkg(root) === undefined && !exists(root, ...BINARIES);
}

function fromApk(root: Root): string | undefined {
  const records = ["/lib/apk/db/installed", "/usr/lib/apk/db/installed"].flatMap((path) =>
    recordWith(root, path, "P:cups"),
  );
  return /^V:(\S+)/m.exec(records[0] ?? "")?.[1];
}

function fromPacman(root: Root): string | undefined {
  const version = root
    .list("/var/lib/pacman/local")
    ?.find((name) => /^cups-\d/.test(name))
    ?.slice("cups-".length);
  // The epoch is what tells Arch's versions from Debian's.
  return version && (version.includes(":") ? version : `0:${version}`);
}

function binaryOf(root: Root): Buffer | undefined {
  return BINARIES.map((path) => readLarge(root, path)).find(Boolean);
}

/** Searches the bytes, since Node.js 20 has no SQLite. Deleted rows may linger and cups-libs has the same source. */
function fromRpm(root: Root): string | undefined {
  if (!BINARIES.some((path) => root.presence(path) !== "missing")) return undefined;
  const versions: string[] = [];
  for (const path of RPM_FOLDERS.flatMap((folder) => RPM_FILES.map((name) => `${folder}/${name}`))) {
    const bytes = readLarge(root, path) ?? Buffer.alloc(0);
    for (let at = bytes.indexOf("cups-"); at >= 0; at = bytes.indexOf("cups-", at + 1)) {
      const [, version] =
        /^(?:^|[^\w-])cups-(\d[\w.]*-[\w.]+)\.src\.rpm/.exec(bytes.toString("latin1", Math.max(0, at - 1), at + 80)) ??
        [];
      if (version) versions.push(version);
    }
  }
  return versions.sort((a, b) => a.localeCompare(b, "en", { numeric: true })).at(-1);
}

function fromBinary(root: Root): string | undefined {
  const text = binaryOf(root)?.toString("latin1") ?? "";
  const [, version] = /CUPS v(\d\.\d+(?:\.\d+)?(?:op\d|b\d+|rc\d+)?)/.exec(text) ?? [];
  const traits = version && resolveReleaseName(version) ? findRelease(version).traits : undefined;
  if (!version || !traits) return version;
  const has = { auth: traits.refusesOtherCredentials, strict: traits.badValueIsFatal };
  const fixes = MARKS.filter(([fix, mark]) => text.includes(mark) && !Reflect.get(has, fix)).map(([fix]) => fix);
  return [version, ...fixes].join("+");
}

const FINDERS: readonly [Installed["source"], (root: Root) => string | undefined][] = [
  ["dpkg", fromDpkg],
  ["apk", fromApk],
  ["pacman", fromPacman],
  ["rpm", fromRpm],
  ["the cupsd binary", fromBinary],
];

/** Only the package database tells the revisions of a package apart, so the binary comes last. It is never run. */
export function findInstalled(root: Root): Installed | undefined {
  for (const [source, find] of FINDERS) {
    const cups = find(root);
    if (cups && resolveReleaseName(cups)) return { cups, source };
  }
  return undefined;
}
