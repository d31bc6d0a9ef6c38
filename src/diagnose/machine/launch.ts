import { baseName } from "../../config/catalog/file-names.js";
import type { StartupFacts } from "../../config/model/model.js";
import { formatAddress, parseAddress } from "../../config/values/address.js";
import { append } from "../../util/collections.js";
import { escapeControls } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { cupsdCommandIn, type Flags, flagsOf } from "./command.js";
import { documentAt } from "./document-at.js";
import { UNKNOWN } from "./environment.js";
import { addressesOfMachine, findScheduler, type Scheduler } from "./processes.js";
import { exists, parentOf, pathToUse, type Root, tableOf } from "./root.js";
import { type Assignment, commandOfService, lastIn, listenerOfStream, readUnit, type Unit, valuesIn } from "./units.js";

/** Where CUPS keeps its files: on Linux, under /usr/local as on the BSDs, on macOS, and in the snap. */
export const SERVER_ROOTS = ["/etc/cups", "/usr/local/etc/cups", "/private/etc/cups", "/var/snap/cups/common/etc/cups"];

export const BINARIES = ["/usr/sbin/cupsd", "/usr/bin/cupsd", "/usr/local/sbin/cupsd"];

/** How a machine starts its cupsd. */
export interface Launch {
  config: string;
  cupsFiles: string;
  /** The unit, process or image that names other files than the usual ones, in words. */
  chosenBy: string | undefined;
  inContainer: boolean;
  /** cupsd's unit. Undefined on a machine that does not run systemd. */
  service: Unit | undefined;
  socket: Unit | undefined;
  /** With -l, cupsd takes the sockets of systemd, and exits when idle. */
  onDemand: boolean;
  running: Scheduler | undefined;

  /** Why the usual files were read instead of those that the command names, to follow "Not checked: ". */
  doubt: string | undefined;
}

function usualFolder(root: Root): string {
  const has = (name: string): string | undefined =>
    SERVER_ROOTS.find((folder) => root.presence(folder + name) !== "missing");
  return has("/cupsd.conf") ?? has("") ?? "/etc/cups";
}

/**
 * Says why the files that the command names cannot be read: a path depends on an unknown value, or the image's
 * entrypoint may write the file first.
 */
function doubtAbout(root: Root, flags: Flags | undefined): string | undefined {
  if (Object.values(flags ?? {}).some((text) => text.includes(UNKNOWN)))
    return "which files cupsd is started with, since its command has a value that is not known here.";
  const [program = "cupsd"] = root.imageConfig?.command ?? [];
  const absent = [flags?.config, flags?.cupsFiles].find((path) => path && root.presence(path) === "missing");
  const mayBeWritten = absent && baseName(program) !== "cupsd";
  return mayBeWritten
    ? `${escapeControls(absent)}, which the image lacks. Its command names it, and may write it.`
    : undefined;
}

export function findLaunch(root: Root): Launch {
  const image = root.imageConfig;
  const inContainer =
    root.kind === "container" || image !== undefined || exists(root, "/.dockerenv", "/run/.containerenv");
  const startsInit = image?.command.some((word) => /(?:^|\/)(?:init|systemd)$/.test(word)) === true;
  const hasSystemd = root.kind === "image" ? !inContainer || startsInit : exists(root, "/run/systemd/system");
  const folder = usualFolder(root);
  const isSnap = folder.startsWith("/var/snap/");
  const hasUnits = hasSystemd && !isSnap;
  const service = hasUnits ? readUnit(root, "service") : undefined;
  const socket = hasUnits ? readUnit(root, "socket") : undefined;
  const start = lastIn(service, "ExecStart");
  const running = findScheduler(root);

  const command =
    (running && { words: running.command, workingFolder: "/" }) ??
    (service && commandOfService(root, service)) ??
    (image && cupsdCommandIn(image.command, image.environment, image.workingFolder));
  const flags = command && flagsOf(command);
  const doubt = doubtAbout(root, flags);
  const ifReadable = (path: string | undefined): string | undefined =>
    path === undefined || (doubt && root.presence(path) === "missing") ? undefined : path;
  const config = ifReadable(flags?.config) ?? `${folder}/cupsd.conf`;
  const cupsFiles = ifReadable(flags?.cupsFiles) ?? `${parentOf(config)}/cups-files.conf`;

  const isUsual = config === `${folder}/cupsd.conf` && cupsFiles === `${folder}/cups-files.conf`;
  const source = start ? `${pathToUse(root, start.path)}:${start.line}` : "the image's command";
  const chooser = running ? `the running cupsd (process ${running.pid})` : source;
  const chosenBy = isUsual ? undefined : chooser;
  const onDemand = running || start ? flags?.letters.includes("l") === true : socket !== undefined;
  return { config, cupsFiles, chosenBy, inContainer, service, socket, onDemand, running, doubt };
}

export function listenStreams({ socket }: Launch): Assignment[] {
  return valuesIn(socket, "ListenStream", /^Listen[A-Z]/);
}

/** The addresses of each name in the hosts file, by the name in lower case. */
export function hostsOf(root: Root): Map<string, string[]> {
  const hosts = new Map<string, string[]>();
  for (const [text = "", ...names] of tableOf(root, "/etc/hosts", /\s+/) ?? []) {
    const address = parseAddress(text);
    for (const name of names) if (address) append(hosts, asciiLower(name), formatAddress(address));
  }
  return hosts;
}

export function hostNameOf(root: Root): string | undefined {
  return tableOf(root, "/etc/hostname", " ")?.[0]?.[0];
}

/** The facts about the machine that the model needs: systemd's sockets, the hosts file and the addresses. */
export function startOf(root: Root, launch: Launch): StartupFacts {
  const { socket, onDemand } = launch;
  const isLoopbackOnly = lastIn(socket, "BindToDevice")?.value === "lo";
  const sockets = (onDemand ? listenStreams(launch) : []).flatMap((stream) => {
    const document = documentAt(root, stream.path);
    const address = socket && listenerOfStream(socket, stream);
    if (!document || !address || address.includes(UNKNOWN)) return [];
    const listen = isLoopbackOnly ? address.replace(/^[^/@]*:/, "localhost:") : address;
    return [{ listen, document, line: stream.line }];
  });
  return { sockets, hosts: hostsOf(root), addresses: addressesOfMachine(root) };
}

/** The command after which cupsd has read its files again. */
export function reloadCommand({ service, running, inContainer }: Launch): string {
  if (service) return `systemctl restart ${service.name.replace(".service", "")}`;
  if (running && !inContainer) return `kill -HUP ${running.pid}`;
  return "pkill -HUP cupsd";
}
