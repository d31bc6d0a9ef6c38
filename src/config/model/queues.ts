import { CupsconfError } from "../../util/error.js";
import { decode, type Source, utf16Order } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import type { Release } from "../catalog/releases/releases.js";
import { booleanWord } from "../values/boolean.js";
import { readConfLine } from "./conf-line.js";
import type { Model, QueueFiles } from "./model.js";
import { findPolicy } from "./policy-names.js";
import { defaultPolicyOf } from "./read/default-policy.js";
import { effectiveValue } from "./settings/effective.js";

/**
 * A printer or class, with the settings that decide whether it takes a job. Its DeviceURI may hold a password, and is
 * not kept.
 */
export interface Queue {
  name: string;
  kind: "printer" | "class";
  /** Undefined leaves it to DefaultShared. */
  shared: boolean | undefined;
  accepting: boolean;
  /** User names and @groups. One list serves AllowUser and DenyUser, and the last such line says which it is. */
  users: string[];
  deniesUsers: boolean;
  /** The policies that its OpPolicy lines name. cupsd skips one that does not exist. */
  policies: { name: string; line: QueueLine }[];
  needsKerberos: boolean;
  stopped: boolean;
  errorPolicy: string | undefined;
  /** The scheme of its DeviceURI, which names the backend. */
  backend: string | undefined;
  /** True if the queue passes jobs to another CUPS server. cupsd never shares such a queue. */
  forwards: boolean;
  setBy: Partial<Record<"shared" | "accepting" | "users" | "needsKerberos" | "stopped" | "errorPolicy", QueueLine>> & {
    open: QueueLine;
  };
}

export interface QueueLine {
  file: "printers.conf" | "classes.conf";
  line: number;
}

/** The queues by name in lower case. */
export interface Queues extends ReadonlyMap<string, Queue> {
  /** Opening tags that cupsd misses, as behind a byte-order mark or with white space after them. */
  unreadTags: QueueLine[];
  /** Opening tags inside another queue. cupsd gives the lines below to that one. */
  nestedTags: (QueueLine & { name: string })[];
}

/** CUPS_PRINTER_REMOTE. */
const REMOTE_TYPE = 2;

type QueuesSoFar = Map<string, Queue> & Pick<Queues, "unreadTags" | "nestedTags">;

function parseBoolean(value: string): boolean | undefined {
  return /^(?:yes|on|true|no|off|false)$/i.test(value) ? booleanWord(value) : undefined;
}

function applyQueueLine(queue: Queue, keyword: string, value: string, line: QueueLine): void {
  const flag = parseBoolean(value);
  if ((keyword === "shared" || keyword === "accepting") && flag !== undefined) {
    queue[keyword] = flag;
    queue.setBy[keyword] = line;
  } else if (keyword === "allowuser" || keyword === "denyuser") {
    queue.users.push(value);
    queue.deniesUsers = keyword === "denyuser";
    queue.setBy.users = line;
  } else if (keyword === "oppolicy") {
    queue.policies.push({ name: value, line });
  } else if (keyword === "state") {
    queue.stopped = asciiLower(value) === "stopped";
    queue.setBy.stopped = line;
  } else if (keyword === "errorpolicy") {
    queue.errorPolicy = value;
    queue.setBy.errorPolicy = line;
  } else if (keyword === "deviceuri") {
    queue.backend = /^([\w+.-]+):/.exec(value)?.[1];
  } else if (keyword === "type") {
    queue.forwards = (Number(value) & REMOTE_TYPE) !== 0;
  } else if (keyword === "authinforequired") {
    queue.needsKerberos = value === "negotiate";
    queue.setBy.needsKerberos = line;
  }
}

/** cupsdLoadAllPrinters and cupsdLoadAllClasses. */
function readFile(source: Source, file: QueueLine["file"], { traits }: Release, queues: QueuesSoFar): void {
  const { text } = decode(source);
  if (utf16Order(text)) throw new CupsconfError("not-a-config", `${file} is UTF-16, which cupsd cannot read.`);
  const kind = file === "printers.conf" ? "printer" : "class";
  let queue: Queue | undefined;
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const { keyword: written = "", value } = readConfLine(raw, traits) ?? {};
    const keyword = asciiLower(written);
    const line: QueueLine = { file, line: index + 1 };
    const opens = Boolean(value) && (keyword === `<${kind}` || keyword === `<default${kind}`);
    if (!opens && /^[^\w#]*<(?:default)?(?:printer|class)\s/i.test(raw)) queues.unreadTags.push(line);
    if (keyword === `</${kind}>` || keyword === `</default${kind}>`) queue = undefined;
    else if (!value) continue;
    else if (queue && opens) queues.nestedTags.push({ ...line, name: value });
    else if (queue) applyQueueLine(queue, keyword, value, line);
    else if (opens) {
      queue = {
        name: value,
        kind,
        shared: undefined,
        accepting: true,
        users: [],
        deniesUsers: false,
        policies: [],
        needsKerberos: false,
        stopped: false,
        errorPolicy: undefined,
        backend: undefined,
        forwards: false,
        setBy: { open: line },
      };
      if (!queues.has(asciiLower(value))) queues.set(asciiLower(value), queue);
    }
  }
}

function readQueues({ printers, classes }: QueueFiles, release: Release): Queues {
  const queues: QueuesSoFar = Object.assign(new Map<string, Queue>(), { unreadTags: [], nestedTags: [] });
  if (printers !== undefined) readFile(printers, "printers.conf", release, queues);
  if (classes !== undefined) readFile(classes, "classes.conf", release, queues);
  return queues;
}

/** Caches the parsed queues: each draft of an edit has the same ones, and there may be thousands. */
const lastRead = new WeakMap<Uint8Array, { classes: Source | undefined; release: Release; queues: Queues }>();

/** The queues of printers.conf and classes.conf. Undefined if neither file was given. */
export function queuesIn(files: QueueFiles, release: Release): Queues | undefined {
  const { printers, classes } = files;
  if (printers === undefined && classes === undefined) return undefined;
  if (typeof printers !== "object") return readQueues(files, release);
  const known = lastRead.get(printers);
  if (known?.release === release && known.classes === classes) return known.queues;
  const queues = readQueues(files, release);
  lastRead.set(printers, { classes, release, queues });
  return queues;
}

export function isShared(queue: Queue, model: Model): boolean {
  return !queue.forwards && (queue.shared ?? effectiveValue(model, "DefaultShared") === true);
}

/** The OpPolicy that takes effect. */
export function effectiveOpPolicy({ policies }: Queue, model: Model): Queue["policies"][number] | undefined {
  return policies.findLast(({ name }) => hasPolicy(model, name));
}

export function hasPolicy(model: Model, name: string): boolean {
  return findPolicy(model, name) !== undefined || asciiLower(defaultPolicyOf(model).name) === asciiLower(name);
}

export function describeUnreadQueues({ unreadTags: [first, ...others] }: Queues): string[] {
  if (!first) return [];
  const more = others.length > 0 ? `, and ${others.length} more` : "";
  const why = "cupsd does not read that line as a tag: look for extra characters around it.";
  return [`the queue on line ${first.line} of ${first.file}${more}. ${why}`];
}
