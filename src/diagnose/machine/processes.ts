// Reads the processes, sockets and addresses of a running machine from /proc.

import { formatAddress } from "../../config/values/address.js";
import { unique } from "../../util/collections.js";
import { exists, type Root, tableOf, textAt } from "./root.js";

export interface Process {
  pid: string;
  name: string;
}

export interface Scheduler extends Process {
  command: string[];
  /** When the process started, in milliseconds since 1970. */
  started: number;
}

export interface OpenPort {
  address: string;
  port: number;
  inode: string;
}

const TICKS_PER_SECOND = 100;
/** The index of the start time among the fields of /proc/PID/stat that follow the program's name. */
const START_TIME_FIELD = 19;

// The columns of /proc/net/tcp, and the state of a socket that listens.
const TCP_COLUMNS = { localAddress: 1, state: 3, inode: 9 };
const LISTENING = "0A";

/** True for a running machine or container. An image has nothing in /proc, unless that is mounted there. */
export function isLive(root: Root): boolean {
  return exists(root, "/proc/1/stat");
}

/**
 * The folder in /proc of a process that surely belongs to the root. Seen from outside, a container's /proc has no
 * "self".
 */
function ownFolder(root: Root): string {
  return root.kind === "machine" ? "/proc/self" : "/proc/1";
}

function processesOf(root: Root): Process[] {
  const pids = (root.list("/proc") ?? []).filter((name) => /^\d+$/.test(name));
  return pids.map((pid) => ({ pid, name: textAt(root, `/proc/${pid}/comm`)?.trim() ?? "" }));
}

/** False for a process in a container, which shows up in the host's /proc too. Only root can compare namespaces. */
function isOwn(root: Root, { pid }: Process): boolean {
  const own = ownFolder(root);
  const theirs = `/proc/${pid}`;
  const network = root.linkTarget(`${theirs}/ns/net`);
  if (network !== undefined && network !== root.linkTarget(`${own}/ns/net`)) return false;
  const container = (folder: string): string | undefined =>
    /(?:docker|libpod|lxc|kubepods|containerd)[^\n]*/.exec(textAt(root, `${folder}/cgroup`) ?? "")?.[0];
  return container(theirs) === undefined || container(theirs) === container(own);
}

export function findScheduler(root: Root): Scheduler | undefined {
  for (const process of isLive(root) ? processesOf(root) : []) {
    if (process.name !== "cupsd" || !isOwn(root, process)) continue;
    // A process that has ended, and not been reaped, has no command.
    const command = (textAt(root, `/proc/${process.pid}/cmdline`) ?? "").split("\0").filter(Boolean);
    const ticks = textAt(root, `/proc/${process.pid}/stat`)?.replace(/.*\) /s, "").split(" ")[START_TIME_FIELD];
    const booted = /^btime (\d+)/m.exec(textAt(root, "/proc/stat") ?? "")?.[1];
    if (command.length > 0 && !command.includes("-t"))
      return { ...process, command, started: 1000 * (Number(booted) + Number(ticks) / TICKS_PER_SECOND) };
  }
  return undefined;
}

/** The kernel prints each 32 bits of an address in the machine's byte order, which is taken to be little-endian. */
function addressOfHex(hex: string): string {
  const ordered = hex.replace(/(..)(..)(..)(..)/g, "$4$3$2$1");
  return formatAddress({ family: hex.length > 8 ? 6 : 4, bits: BigInt(`0x${ordered}`) });
}

export function openPorts(root: Root): OpenPort[] {
  const rows = ["tcp", "tcp6"].flatMap((name) => tableOf(root, `${ownFolder(root)}/net/${name}`, /\s+/) ?? []);
  return rows.flatMap((row) => {
    if (row[TCP_COLUMNS.state] !== LISTENING) return [];
    const [hex = "", port = ""] = (row[TCP_COLUMNS.localAddress] ?? "").split(":");
    return [{ address: addressOfHex(hex), port: Number.parseInt(port, 16), inode: row[TCP_COLUMNS.inode] ?? "" }];
  });
}

/** The inodes of a process's sockets. Undefined without the right to see them. */
export function socketsHeldBy(root: Root, { pid }: Process): Set<string> | undefined {
  const targets = root.list(`/proc/${pid}/fd`)?.map((fd) => root.linkTarget(`/proc/${pid}/fd/${fd}`) ?? "");
  return targets && new Set(targets.flatMap((target) => /^socket:\[(\d+)\]$/.exec(target)?.[1] ?? []));
}

export function processListeningOn(root: Root, { inode }: OpenPort): Process | undefined {
  return processesOf(root).find((process) => socketsHeldBy(root, process)?.has(inode));
}

/** The machine's addresses, from the kernel's tables, since asking for the interfaces opens a socket, and leaves out those that are down. */
export function addressesOfMachine(root: Root): string[] | undefined {
  const routes = isLive(root) ? textAt(root, `${ownFolder(root)}/net/fib_trie`) : undefined;
  if (routes === undefined) return undefined;
  const ipv4 = [...routes.matchAll(/-- ([\d.]+)\n\s+\/32 host LOCAL/g)].map(([, address = ""]) => address);
  const ipv6 = tableOf(root, `${ownFolder(root)}/net/if_inet6`, " ") ?? [];
  return unique([...ipv4, ...ipv6.map(([hex]) => formatAddress({ family: 6, bits: BigInt(`0x${hex}`) }))]);
}
