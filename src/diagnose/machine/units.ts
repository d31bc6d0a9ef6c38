// Reads cups.service and cups.socket with their drop-ins, as systemd does.

import { baseName } from "../../config/catalog/file-names.js";
import { parseAddress } from "../../config/values/address.js";
import { unique, uniqueBy } from "../../util/collections.js";
import { type Command, cupsdCommandIn, nameAndValue } from "./command.js";
import { type Environment, UNKNOWN } from "./environment.js";
import { exists, type Root, textAt } from "./root.js";

/** One `Key=value` of a unit file or a drop-in. */
export interface Assignment {
  section: string;
  key: string;
  value: string;
  path: string;
  line: number;
}

export interface Unit {
  name: string;
  path: string;
  masked: boolean;
  assignments: Assignment[];
}

/** systemd's search path for units. The first folder that has the file wins. */
const FOLDERS = [
  "/etc/systemd/system.control",
  "/etc/systemd/system",
  "/run/systemd/system",
  "/usr/local/lib/systemd/system",
  "/lib/systemd/system",
  "/usr/lib/systemd/system",
];

function assignmentsIn(root: Root, path: string): Assignment[] {
  const assignments: Assignment[] = [];
  let section = "";
  let pending = "";
  let start = 0;
  for (const [index, raw] of `${textAt(root, path) ?? ""}\n`.split(/\r?\n/).entries()) {
    const text = raw.trim();
    // A comment does not end a continued line.
    if (/^[#;]/.test(text)) continue;
    start = pending ? start : index + 1;
    pending += text.replace(/\\$/, " ");
    if (text.endsWith("\\")) continue;
    const [, key, value = ""] = /^(\w+)\s*=\s*(.*?)\s*$/s.exec(pending) ?? [];
    section = /^\[(.*)\]$/.exec(pending)?.[1] ?? section;
    if (key) assignments.push({ section, key, value, path, line: start });
    pending = "";
  }
  return assignments;
}

/** The drop-ins of a unit, sorted by name whatever their folder. Of two with one name, that in the earlier folder counts. */
function dropInsOf(root: Root, names: readonly string[]): string[] {
  const folders = FOLDERS.flatMap((folder) => names.map((name) => `${folder}/${name}.d`));
  const paths = folders.flatMap((folder) => (root.list(folder) ?? []).map((file) => `${folder}/${file}`));
  const dropIns = paths.filter((path) => /\/[^./][^/]*\.conf$/.test(path));
  return uniqueBy(dropIns, baseName).sort((a, b) => (baseName(a) < baseName(b) ? -1 : 1));
}

/** All names of a unit. A link to the unit gives it a further name, whose drop-ins count too. */
function namesOfUnit(root: Root, path: string): string[] {
  const own = unique([path, root.linkTarget(path) ?? path].map(baseName));
  const aliases = FOLDERS.flatMap((folder) =>
    (root.list(folder) ?? []).filter((name) => own.includes(baseName(root.linkTarget(`${folder}/${name}`) ?? ""))),
  );
  return unique([...own, ...aliases]);
}

/** Reads CUPS's service or socket unit. Up to 2.3.3, upstream called them org.cups.cupsd. */
export function readUnit(root: Root, type: "service" | "socket"): Unit | undefined {
  for (const name of [`cups.${type}`, `org.cups.cupsd.${type}`]) {
    const isMask = (path: string): boolean => root.linkTarget(path) === "/dev/null" || root.stat(path)?.size === 0;
    const path = FOLDERS.map((folder) => `${folder}/${name}`).find((one) => isMask(one) || exists(root, one));
    if (!path) continue;
    const masked = isMask(path);
    const files = masked ? [] : [path, ...dropInsOf(root, [...namesOfUnit(root, path), type])];
    return { name, path, masked, assignments: files.flatMap((file) => assignmentsIn(root, file)) };
  }
  return undefined;
}

/** The values of a key that count: an empty one clears those before it. `family` has the keys that clear each other. */
export function valuesIn(unit: Unit | undefined, key: string, family: RegExp = new RegExp(`^${key}$`)): Assignment[] {
  const section = unit?.name.endsWith(".socket") ? "Socket" : "Service";
  const related = unit?.assignments.filter((one) => one.section === section && family.test(one.key)) ?? [];
  return related.slice(related.findLastIndex(({ value }) => value === "") + 1).filter((one) => one.key === key);
}

export function lastIn(unit: Unit | undefined, key: string): Assignment | undefined {
  return valuesIn(unit, key).at(-1);
}

/** The % specifiers of a system unit whose values do not depend on the running machine. */
const SPECIFIERS: Readonly<Record<string, string>> = {
  "%": "%",
  t: "/run",
  E: "/etc",
  S: "/var/lib",
  C: "/var/cache",
  L: "/var/log",
};

export function withSpecifiers(text: string, { name }: Unit): string {
  const stem = name.replace(/\.\w+$/, "");
  const all: typeof SPECIFIERS = { ...SPECIFIERS, n: name, N: stem, p: stem };
  return text.replace(/%([a-zA-Z%])/g, (_, letter) => all[letter] ?? UNKNOWN);
}

const QUOTED = /"((?:\\.|[^"\\])*)"|'([^']*)'/gs;

function unquoted(text: string): string {
  return text.replace(QUOTED, (_, double, single) => double ?? single).replace(/\\(.)/gs, "$1");
}

function unitWords(text: string): string[] {
  return (text.match(new RegExp(`(?:${QUOTED.source}|\\\\.|\\S)+`, "gs")) ?? []).map(unquoted);
}

/**
 * The variables of a service. An EnvironmentFile wins over Environment, and a value in such a file runs to the end of
 * its line.
 */
function environmentOf(root: Root, service: Unit): Environment {
  const values = (key: string): string[] => valuesIn(service, key).map(({ value }) => withSpecifiers(value, service));
  const lines = values("EnvironmentFile").flatMap((path) =>
    (textAt(root, path.replace(/^-/, "")) ?? "").replace(/^\s*[#;].*|\\\r?\n/gm, "").split("\n"),
  );
  const fromFiles = lines.map((line) => unquoted(line.trim().replace(/\s*=\s*/, "=")));
  return new Map([...values("Environment").flatMap(unitWords), ...fromFiles].map(nameAndValue));
}

/** The words of an ExecStart. $NAME is any number of words, and a name in braces is part of one. */
export function wordsOfStart(root: Root, service: Unit, { value }: Assignment): string[] {
  const environment = environmentOf(root, service);
  const [prefixes = ""] = /^[-@:+!]*/.exec(value) ?? [];
  const words = unitWords(withSpecifiers(value.slice(prefixes.length), service));
  if (prefixes.includes(":")) return words;
  return words.flatMap((word) => {
    if (/^\$\w+$/.test(word)) return unitWords(environment.get(word.slice(1)) ?? "");
    return word.replace(/\$\$|\$\{(\w+)\}/g, (_, name) => (name ? (environment.get(name) ?? "") : "$"));
  });
}

export function commandOfService(root: Root, service: Unit): Command | undefined {
  const folder = withSpecifiers(lastIn(service, "WorkingDirectory")?.value.replace(/^-/, "") ?? "/", service);
  const commands = valuesIn(service, "ExecStart").map((start) =>
    cupsdCommandIn(wordsOfStart(root, service, start), environmentOf(root, service), folder),
  );
  return commands.findLast(Boolean);
}

/** A ListenStream as a Listen line would have it. Undefined for one that systemd ignores: it takes no name, and no *. */
export function listenerOfStream(socket: Unit, { value }: Assignment): string | undefined {
  const text = withSpecifiers(value, socket);
  if (/^(?:[/@]|vsock:)/.test(text) || text.includes(UNKNOWN)) return text;
  const [, ipv4, ipv6, port = "0"] = /^(?:([\d.]+):|\[([^\]]+)\]:)?(\d+)(?:%[\w.-]+)?$/.exec(value) ?? [];
  if (ipv4 !== undefined && !(/^(?:\d+\.){3}\d+$/.test(ipv4) && parseAddress(ipv4))) return undefined;
  if (ipv6 !== undefined && parseAddress(ipv6)?.family !== 6) return undefined;
  if (Number(port) < 1 || Number(port) > 65535) return undefined;
  if (ipv4 !== undefined) return `${ipv4}:${port}`;
  if (ipv6 !== undefined && ipv6 !== "::") return `[${ipv6}]:${port}`;
  // A bare port, or [::], takes both families.
  return `${lastIn(socket, "BindIPv6Only")?.value === "ipv6-only" ? "[::]" : "*"}:${port}`;
}
